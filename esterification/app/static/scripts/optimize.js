// The best operating points: the question, the choices, and the report's own page to explore.

import { Form, submitting, unitOf } from "./forms.js";
import { sheetTabs } from "./sheets.js";
import { act, downloadButton, notes, say, staleNote } from "./shell.js";

const QUESTIONS = {
  objectives: ["Your own objectives", "and the trade-offs between them"],
  capacity: ["The most throughput", "and what stops the line there"],
  cost: ["The lowest cost", "per tonne, at your prices"],
};
const GOALS = [
  { name: "maximize", title: "High" },
  { name: "minimize", title: "Low" },
  { name: "target", title: "At" },
];

function objectives(form, view) {
  const row = ({ quantity, goal }, place) => html("div", { class: "entry row" },
    form.choice(`objectives.${place}.goal`, `Objective ${place + 1}: goal`, GOALS),
    form.choice(`objectives.${place}.quantity`, `Objective ${place + 1}: quantity`, view.quantities),
    goal === "target" && form.number(`objectives.${place}.target`, `Objective ${place + 1}: value`,
      { placeholder: unitOf(view.quantities, quantity) }),
    form.remover("objectives", place, `Remove objective ${place + 1}`));
  return [form.values.objectives.map(row),
    html("div", { class: "bar" }, form.adder("objectives", "Another objective", { quantity: "", goal: "maximize", target: "" }))];
}

function safeguards(form, view) {
  return [
    form.values.question === "capacity" && html("label", { class: "entry" }, "Search up to ",
      form.number("most_throughput", "Search up to this throughput"), ` ${view.throughputUnit}`),
    html("label", { class: "entry" }, "Heat, vapour and viscosity may rise by ",
      form.number("load_rise", "Loads may rise by so many per cent", { placeholder: "any" }), " %"),
    html("label", { class: "entry" }, form.tick("hold_quality"), " Keep today's IV, with no more DEG or COOH"),
    html("p", { class: "muted" }, "Where the line has a limit of its own, that holds instead."),
  ];
}

function question(panel, view) {
  const form = new Form("optimize", view.form, () => paint());
  const option = ([name, [title, text]]) => html("label", { class: "entry choice" }, form.tick("question", name),
    html("span", {}, html("strong", {}, title), " ", html("span", { class: "muted" }, text)));
  const paint = () => refill(panel,
    html("h2", {}, "What do you want?"),
    html("div", { role: "radiogroup", "aria-label": "The question" }, Object.entries(QUESTIONS).map(option)),
    (form.values.question === "objectives" ? objectives : safeguards)(form, view),
    view.calibrated && html("label", { class: "entry" }, form.tick("within_calibration"), " Stay within the calibration data"),
    html("h3", {}, "Within the line's ranges and limits ", html("a", { href: "#setup" }, "Change")),
    view.limits.length ? html("ul", {}, view.limits.map((text) => html("li", {}, text)))
      : html("p", { class: "muted" }, "The line has no limits yet."),
    html("button", { class: "primary main", "data-key": "ask" }, "Start the search"));
  panel.addEventListener("submit", submitting(() => {
    sessionStorage.exploring = "";
    act("optimize", form.values);
  }));
  paint();
  return panel;
}

const show = (point) => act("show", { result: "optimize", point }, "flowsheet");

function choices(result) {
  const cell = ({ text, change, standing }, place) => [
    html("td", { class: `${place ? "" : "leading"} ${standing === "missed" ? "warning" : ""}` }, text),
    place === 0 && html("td", { class: "leading" }, html("span", { class: "change moved" }, change))];
  const row = ({ title, unit, today, cells }) => tableRow([title, " ", html("span", { class: "unit" }, unit)],
    html("td", { class: "muted" }, today), cells.flatMap(cell));
  const heading = ({ title, point }, place) => html("th", { scope: "col", colspan: place ? null : 2 }, html("div", {}, title),
    button({ class: place ? "small" : "small primary", "aria-label": `Show ${title} on the flowsheet`, click: () => show(point) }, place ? "Show" : "Show on the flowsheet"));
  return html("div", { class: "wide", id: "choices" }, table(["", "Today", ...result.choices.map(heading)],
    result.groups.map(({ title, rows }) => [groupRow(title, result.choices.length + 3), ...rows.map(row)])));
}

function explorer(result, back) {
  const frame = html("iframe", { id: "front", title: "The front", src: `/report?number=${result.number}`, load: () => {
    // The page opens with the summary, which the user has just seen.
    frame.contentWindow.scrollTo(0, frame.contentDocument.getElementById(result.points > 2 ? "explorer" : "profile").offsetTop - 8);
  } });
  const showSelected = () => {
    const row = frame.contentDocument.getElementById("detail")?.dataset.row;
    if (row) show(Number(row));
    else say(["Select a point of the front first."]);
  };
  return html("div", { class: "explorer" }, staleNote(result),
    html("div", { class: "toolbar" }, button({ "data-key": "explore", click: back }, "← Back to the summary"), html("p"),
      button({ class: "primary", click: showSelected }, "Show the selected point on the flowsheet"),
      downloadButton("optimize.xlsx"), downloadButton("optimize.html", "Download this page")),
    frame);
}

export function paintOptimize(screen, view) {
  const { result } = view;
  const explore = (on) => () => {
    sessionStorage.exploring = on ? "yes" : "";
    paintOptimize(screen, view);
  };
  if (result && sessionStorage.exploring) {
    refill(screen, explorer(result, explore(false)));
    return;
  }
  const answer = result ? [staleNote(result), html("section", { id: "outcome", class: "card" },
    html("div", { class: "toolbar" }, html("h2", {}, result.title),
      button({ class: "primary", click: () => show(result.choices[0].point) }, "Show on the flowsheet"),
      button({ "data-key": "explore", click: explore(true) }, result.points > 2 ? `Explore the front: ${result.points} points` : "Stage by stage"),
      downloadButton("optimize.xlsx")),
    html("div", { id: "verdict" }, notes(result.notes)),
    sheetTabs(result, [...result.sheets, { name: "All choices", parts: [{ node: choices(result) }] }])),
  ] : html("div", { class: "empty" }, html("h2", {}, "Where should the line run?"),
    html("p", {}, "petopt searches all set-points within their ranges, recommends one operating point that meets the limits, and says what holds it back."));
  refill(screen, question(html("form", { class: "card question" }), view), html("div", { class: "answer" }, answer));
}
