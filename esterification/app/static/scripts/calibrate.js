// From a plant's exports, through what each column holds, to the fit.

import { chart } from "./charts.js";
import { withDocuments } from "./commands.js";
import { Form, fileButton, submitting } from "./forms.js";
import { upload } from "./server.js";
import { act, downloadButton, notes, refresh, reportPart, say, showRefusal, state } from "./shell.js";

let openSheet = 0;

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
    html("p", { class: "muted" }, "They stay on this computer."),
    html("h2", {}, "Calibrated before?"),
    fileButton({ "data-key": "constants" }, "Open its constants…", (files) => withDocuments(files, "open-constants")),
    !view.builtIn && html("p", {}, button({ class: "quiet", click: () => act("drop-constants") }, "Go back to the built-in constants")));
}

function openQuestion(form, { question, key, choices, several }) {
  const field = form.text(`answers.${key}`, question);
  const pick = (choice) => () => {
    const earlier = several ? field.value.split(",").map((each) => each.trim()).filter(Boolean) : [];
    field.value = distinct([...earlier, choice]).join(", ");
    field.dispatchEvent(new Event("input"));
  };
  return html("div", { class: "entry asked" }, html("p", { class: form.values.answers[key] ? null : "warning" }, question),
    html("div", { class: "bar" }, field, choices.map((choice) => button({ class: "small", click: pick(choice) }, choice))));
}

function mapping(view) {
  const form = new Form("mapping", view.form, () => {});
  const row = ({ column }, place) => {
    const { description = "", values = "", unit = "" } = view.columns[place];
    return tableRow([html("strong", {}, column), html("small", { class: "muted" }, description)], html("td", {}, values),
      html("td", { class: "entry" }, form.choice(`tags.${place}.quantity`, `${column} holds`, view.quantities, false)),
      html("td", { class: "entry" }, form.text(`tags.${place}.unit`, `${column}: unit`, { size: 7, placeholder: unit })));
  };
  const { tags } = form.values;
  return html("form", { id: "mapping", class: "card", submit: submitting(() => { openSheet = 0; act("fit", form.values); }) },
    html("div", { class: "toolbar" }, step(2, "What does each column hold?"),
      html("button", { class: "primary", "data-key": "fit" }, "Confirm and fit the model")),
    html("p", { class: "muted" }, tags.length
      ? "Check each one: a wrong match gives a wrong model. Your answers are saved with the line, for next time."
      : "The headings name their quantities, so there is nothing to match."),
    view.questions.map((each) => openQuestion(form, each)),
    tags.length > 0 && table(["Column", "Its values", "It holds", "Unit"], tags.map(row)),
    html("div", { class: "settings" },
      html("label", { class: "entry" }, "From set-points to their lab sample ", form.number("lag_min", "Lag in minutes", { placeholder: "automatic" }), " min"),
      html("label", { class: "entry" }, "Average the set-points over ", form.number("average_min", "Averaging time in minutes", { placeholder: "automatic" }), " min")));
}

function sheets(result) {
  const [tabs, body] = [html("div", { class: "tabs" }), html("div")];
  const part = ({ markup, charts }) => (charts
    ? html("div", { class: "charts" }, charts.map((each) => (each.png ? html("img", { src: each.png, alt: "A plot of the data" }) : chart(each))))
    : reportPart(markup));
  const show = (place) => {
    openSheet = place;
    refill(tabs, result.sheets.map(({ name }, each) =>
      button({ "aria-pressed": each === place, "data-key": `sheet ${each}`, click: () => show(each) }, name)));
    refill(body, result.sheets[place].parts.map(part));
  };
  show(Math.min(openSheet, result.sheets.length - 1));
  return [tabs, body];
}

const fit = (result, view) => html("section", { id: "fit", class: "card" },
  html("div", { class: "toolbar" }, step(3, "The fit"),
    view.inUse ? html("strong", { class: "in-use" }, "✓ In use")
      : button({ class: "primary", "data-key": "use", click: () => act("use-fit") }, "Use this calibration"),
    downloadButton("calibrate.xlsx"), downloadButton("calibrate.toml", "Download constants")),
  result.stale && !view.inUse && notes([{ style: "warning", text: "The line has changed since this fit. Fit it again." }]),
  sheets(result));

export function paintCalibrate(screen, view) {
  const empty = html("div", { class: "empty" }, html("h2", {}, "Make the model true for your line"),
    html("p", {}, "petopt reads your exports, proposes what each column holds, and fits the model to the lab values. Then it tests the fit on data that it has not seen, and says how far to trust it."));
  refill(screen, sources(view), html("div", { class: "answer" },
    view.result && fit(view.result, view), view.form && mapping(view), !view.result && !view.form && empty));
}
