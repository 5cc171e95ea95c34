// From today's lab values to a target.

import { Form, submitting, unitOf } from "./forms.js";
import { sheetTabs } from "./sheets.js";
import { act, downloadButton, notes, staleNote } from "./shell.js";

function valueRows(form, list, word, view, hint) {
  return form.values[list].map(({ quantity }, place) => {
    const { title = "", [hint]: placeholder = "" } = view.quantities.find((each) => each.name === quantity) ?? {};
    const choices = view.quantities.filter((each) => list !== "lab" || each.measured);
    return html("div", { class: "entry row" },
      form.choice(`${list}.${place}.quantity`, `${word} ${place + 1}: quantity`, choices),
      form.number(`${list}.${place}.value`, `${word}: ${title}`, { placeholder }),
      html("span", { class: "unit" }, unitOf(view.quantities, quantity)),
      form.remover(list, place, `Remove ${word.toLowerCase()} ${place + 1}`));
  });
}

function freedom(form, view) {
  const box = ({ name, title }) => html("label", { class: "entry" }, html("input", {
    type: "checkbox", checked: form.values.held.includes(name) ? null : "", "data-field": `held.${name}`,
    change: ({ target }) => {
      form.values.held = form.values.held.filter((each) => each !== name).concat(target.checked ? [] : [name]);
      form.keep();
    },
  }), " ", title);
  const restricted = form.values.held.length > 0 || form.values.most_settings;
  return html("details", { open: restricted ? "" : null }, html("summary", {}, "Which set-points may move"),
    html("label", { class: "entry" }, "Move at most ",
      form.number("most_settings", "Move at most so many set-points", { placeholder: "any" }), " at once"),
    html("div", { class: "boxes" }, view.movable.map(box)));
}

function question(panel, view) {
  const form = new Form("adjust", view.form, () => paint());
  const paint = () => refill(panel,
    html("h2", {}, html("span", { class: "step" }, "1"), "Today's lab values"),
    html("p", { class: "muted" }, "The model is matched to them, on every screen. In grey: what it expects by itself."),
    valueRows(form, "lab", "Lab value", view, "model"),
    html("div", { class: "bar spread" }, form.adder("lab", "Another lab value", { quantity: "", value: "" }),
      button({ "data-key": "match", click: () => act("match", form.values) }, "Use these values")),
    notes(view.labNotes),
    html("h2", {}, html("span", { class: "step" }, "2"), "The target"),
    html("p", { class: "muted" }, "In grey: today's value."),
    valueRows(form, "targets", "Target", view, "today"),
    html("div", { class: "bar" }, form.adder("targets", "Another target", { quantity: "", value: "" })),
    freedom(form, view),
    html("button", { class: "primary main", "data-key": "ask" }, "Find the options"));
  panel.addEventListener("submit", submitting(() => act("adjust", form.values)));
  paint();
  return panel;
}

function changes(title, rows) {
  const row = ({ title: label, unit, today, text, change, standing }) => tableRow(label,
    html("td", { class: "muted" }, today), html("td", { class: standing === "missed" ? "strong warning" : "strong" }, text),
    html("td", { class: "change moved" }, change), html("td", { class: "unit" }, unit));
  return table([title, "Today", "New", "Change", html("th", { scope: "col", "aria-label": "Unit" })], rows.map(row));
}

const optionCard = (option, place) => html("section", { class: `card option ${place ? "" : "first"}` },
  html("div", { class: "bar spread" }, html("h2", {}, option.title),
    button({ class: place ? null : "primary", click: () => act("show", { result: "adjust", point: place }, "flowsheet") },
      "Show on the flowsheet")),
  html("div", { class: "halves" },
    option.moves.length ? changes("Set", option.moves) : html("p", {}, "Leave all set-points as they are."),
    changes("Expect", option.effects)));

function answer(result) {
  if (!result) {
    return html("div", { class: "empty" }, html("h2", {}, "What should change, and by how much?"),
      html("p", {}, "Give a target on the left. petopt finds the fewest set-points that reach it and the least move, within your ranges and limits. Then it shows the other ways, each with what else it changes."));
  }
  const options = { name: "Options", parts: result.options.map(optionCard).map((node) => ({ node })) };
  return [staleNote(result), html("section", { class: "card" },
    html("div", { class: "toolbar" }, html("div", { id: "verdict" }, notes(result.notes)), downloadButton("adjust.xlsx")),
    sheetTabs(result, [options, ...result.sheets]))];
}

export function paintAdjust(screen, view) {
  refill(screen, question(html("form", { class: "card question" }), view), html("div", { class: "answer" }, answer(view.result)));
}
