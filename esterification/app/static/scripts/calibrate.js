// From a plant's exports, through what each column holds, to the fit.

import { withDocuments } from "./commands.js";
import { Form, fileButton, submitting } from "./forms.js";
import { upload } from "./server.js";
import { sheetTabs } from "./sheets.js";
import { act, downloadButton, notes, refresh, say, showRefusal, state } from "./shell.js";

const WORDS = { "": "automatic", dmy: "day, month, year", mdy: "month, day, year", ymd: "year, month, day" };

export async function addExports(files) {
  try {
    for (const file of files) {
      say([`Taking in ${file.name}…`], "good");
      await upload("exports", file, state.mostMegabytes.exports);
    }
    await act("read-exports", { names: [] });
  } catch (error) {
    await refresh();
    showRefusal(error);
  }
}

const step = (number, title) => html("h2", {}, html("span", { class: "step" }, number), title);

function sources(view) {
  const file = ({ name, size }) => html("li", {}, html("span", {}, name), html("span", { class: "unit" }, size),
    button({ class: "icon", "aria-label": `Remove ${name}`, title: "Remove", click: () => act("read-exports", { names: [name] }) }, "×"));
  return html("section", { class: "card question" }, step(1, "Your plant's data"),
    html("p", { class: "muted" }, "Exports of the historian and the lab, as they come: set-points and lab values over some months."),
    html("div", { id: "drop" }, html("p", {}, "Drop the files here, or"),
      fileButton({ class: view.files.length ? null : "primary", "data-key": "choose" }, "Choose files…", addExports)),
    html("ul", { id: "exports" }, view.files.map(file)),
    view.files.length > 0 && button({ class: view.form ? "quiet" : "primary", "data-key": "read", click: () => act("read-exports", { names: [] }) },
      view.form ? "Read them again" : "Read them"),
    html("p", { class: "muted" }, "They stay on this computer."),
    html("h2", {}, "Calibrated before?"),
    fileButton({ "data-key": "constants" }, "Open its constants…", (files) => withDocuments(files, "open-constants")),
    !view.builtIn && html("p", {}, button({ class: "quiet", click: () => act("drop-constants") }, "Go back to the built-in constants")));
}

function openQuestion(form, { text, key, choices, several }) {
  const field = form.text(`options.${key}`, "Your answer");
  const pick = (choice) => () => {
    const earlier = several ? field.value.split(";").map((each) => each.trim()).filter(Boolean) : [];
    field.value = distinct([...earlier, choice]).join("; ");
    field.dispatchEvent(new Event("input"));
  };
  return html("div", { class: "entry asked" }, html("p", { class: "warning", role: "alert" }, text),
    html("div", { class: "bar" }, field, choices.map((choice) => button({ class: "small", click: pick(choice) }, WORDS[choice] ?? choice))));
}

function options(form, view) {
  const field = ({ key, label, choices, unit }) => (choices.length
    ? form.choice(`options.${key}`, label, ["", ...choices].map((name) => ({ name, title: WORDS[name] ?? name })), false)
    : form.text(`options.${key}`, label, { placeholder: unit }));
  const others = view.options.filter(({ key }) => key !== view.question?.key);
  const needed = view.faults.length > 0 || others.some(({ key }) => form.values.options[key]);
  return html("details", { open: needed ? "" : null }, html("summary", {}, "How the files are read: lag, time zone, dates and more"),
    others.map((option) => html("label", { class: "entry row" },
      html("span", {}, option.label), field(option), html("span", { class: "muted" }, option.meaning))));
}

function mapping(view) {
  const form = new Form("mapping", view.form, () => {});
  const row = ({ column, quantity }, place) => {
    const { description = "", values = "", hasUnit } = view.columns[place];
    const choice = form.choice(`tags.${place}.quantity`, `${column} holds`, view.quantities, false);
    choice.classList.toggle("open", !quantity);
    choice.addEventListener("input", () => choice.classList.remove("open"));
    return tableRow(html("strong", {}, column), html("td", {}, description), html("td", {}, values),
      html("td", { class: "entry" }, form.text(`tags.${place}.unit`, `${column}: unit`, { size: 8, placeholder: hasUnit ? "as stated" : null })),
      html("td", { class: "entry" }, choice));
  };
  const ignoreTheRest = () => {
    for (const choice of byId("mapping").querySelectorAll("select.open")) {
      choice.value = "ignore";
      choice.dispatchEvent(new Event("input"));
    }
  };
  const { tags } = form.values;
  return html("form", { id: "mapping", class: "card", submit: submitting(() => act("fit", form.values)) },
    html("div", { class: "toolbar" }, step(2, "What does each column hold?"),
      tags.some(({ quantity }) => !quantity) && button({ click: ignoreTheRest }, "Ignore all that are still open"),
      html("button", { class: "primary", "data-key": "fit" }, "Confirm and fit the model")),
    notes(view.faults.map((text) => ({ text, style: "warning" }))),
    view.question && openQuestion(form, view.question),
    tags.length > 0 && [
      html("p", { class: "muted" }, "Check each one: a wrong match gives a wrong model. Your answers are saved with the line, for next time."),
      table(["Column", "Description", "Most values", "Unit", "It holds"], tags.map(row))],
    !tags.length && !view.faults.length && !view.question
      && html("p", { class: "muted" }, "The headings name their quantities, so there is nothing to match."),
    options(form, view));
}

const confirmed = (view) => html("details", { id: "confirmed" },
  html("summary", {}, "The columns are confirmed. Look at them again"), mapping(view));

const fit = (result, view) => html("section", { id: "fit", class: "card" },
  html("div", { class: "toolbar" }, step(3, "The fit"),
    view.inUse ? html("strong", { class: "in-use" }, "✓ In use")
      : button({ class: "primary", "data-key": "use", click: () => act("use-fit") }, "Use this calibration"),
    downloadButton("calibrate.xlsx"), downloadButton("calibrate.toml", "Download constants")),
  result.stale && !view.inUse && notes([{ style: "warning", text: "The line has changed since this fit. Fit it again." }]),
  sheetTabs(result));

export function paintCalibrate(screen, view) {
  const empty = html("div", { class: "empty" }, html("h2", {}, "Make the model true for your line"),
    html("p", {}, "petopt reads your exports, proposes what each column holds, and fits the model to the lab values. Then it tests the fit on data that it has not seen, and says how far to trust it."));
  refill(screen, sources(view), html("div", { class: "answer" },
    view.result ? [view.form && confirmed(view), fit(view.result, view)] : view.form ? mapping(view) : empty));
}
