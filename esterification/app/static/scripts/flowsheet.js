// The line as a flowsheet. It is built once, and then only its figures change.

import { clearFault, showFault } from "./forms.js";
import { coalesced, post } from "./server.js";
import { act, confirmThen, downloadButton, notes, paintState, showRefusal } from "./shell.js";
import { pasteTank, vessel } from "./vessels.js";

// Half a number is often an impossible one, so its fault waits for a pause in the typing.
const PAUSE_MS = 700;
const KEY_STEPS = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
const SIGNS = { met: "✓", binds: "✓", missed: "✗" };

let view = null;
let painters = [];
let typed = new Map(); // by setting: texts that petopt has not seen yet
const fields = new Map();
const pauses = new Map();

const send = coalesced(async () => {
  const settings = Object.fromEntries(typed);
  typed = new Map();
  try {
    const answer = await post("set-points", settings);
    for (const name of Object.keys(settings)) {
      clearTimeout(pauses.get(name));
      const fault = answer.fields[name];
      if (!fault) clearFault(fields.get(name));
      else pauses.set(name, setTimeout(() => showFault(fields.get(name), fault), PAUSE_MS));
    }
    update(answer.view);
    paintState(answer.state);
  } catch (error) {
    showRefusal(error);
  }
});

function tryOut(name, text) {
  typed.set(name, text);
  send();
}

function update(fresh) {
  view = fresh;
  for (const painter of painters) painter();
}

// Paints a part of the view whenever it changes, and no oftener: drawing takes longer than solving.
function watch(part, paint) {
  let shown = null;
  painters.push(() => {
    const fresh = JSON.stringify(part());
    if (fresh !== shown) paint(part());
    shown = fresh;
  });
}

function live(element, part, content) {
  watch(part, (fresh) => refill(element, content(fresh)));
  return element;
}

const limitMark = ({ standing, limit }) => standing && html("span",
  { class: `limit ${standing}`, title: limit, role: "img", "aria-label": `${limit}: ${standing}` }, SIGNS[standing]);

function change(cell) {
  const direction = cell.change ? "moved" : "";
  return html("span", { class: `change ${direction}`, title: `Today: ${cell.today} ${cell.unit}` }, cell.change);
}

function result(name, showsUnit) {
  return live(html("div", { class: "figure", "data-name": name }), () => view.cells[name], (cell) => {
    const value = html("span", { class: `value ${cell.standing === "missed" ? "missed" : ""}` }, cell.text);
    return [limitMark(cell), value, showsUnit && html("span", { class: "unit" }, cell.unit), change(cell)];
  });
}

function setPoint(name) {
  const { title, unit, text, today, range } = view.cells[name];
  const enter = (value) => {
    field.value = typeof value === "string" ? value : value.toFixed(range.decimals);
    tryOut(name, field.value);
  };
  const field = html("input", {
    type: "text", class: "number", autocomplete: "off", value: text, "aria-label": `${title} (${unit})`,
    "data-key": name, "data-field": name,
    input: () => tryOut(name, field.value),
    keydown: (event) => {
      if (event.key === "Escape") enter(today);
      if (!Object.hasOwn(KEY_STEPS, event.key)) return;
      event.preventDefault();
      const from = /^-?[\d.]+$/.test(field.value) ? parseFloat(field.value) : view.cells[name].value;
      enter(from + KEY_STEPS[event.key] * range.step);
    },
  });
  // The arrow keys work in the field, so the slider needs no stop of its own.
  const slider = html("input", {
    type: "range", tabindex: -1, min: range.low, max: range.high, step: range.step, "aria-label": `${title}, slider`,
    title: range.text, input: () => enter(slider.valueAsNumber),
  });
  fields.set(name, field);
  watch(() => view.cells[name], (cell) => {
    if (document.activeElement !== slider) slider.value = cell.value;
    field.classList.toggle("moved", Boolean(cell.change));
  });
  const marks = live(html("span", { class: "marks" }), () => view.cells[name], (cell) => {
    const doubt = cell.doubt && html("span", { class: "limit missed", title: cell.doubt, role: "img", "aria-label": cell.doubt }, "!");
    return [doubt, limitMark(cell), change(cell)];
  });
  return html("div", { class: "entry set-point" },
    html("div", { class: "figure" }, field, html("span", { class: "unit" }, unit), marks), slider);
}

const figure = (name, showsUnit) => (view.cells[name].range ? setPoint(name) : result(name, showsUnit));

function vesselHeading(stage, number) {
  const [picture, fill] = vessel(stage, number);
  watch(() => view.cells[stage.level]?.value ?? 50, fill);
  return html("th", { scope: "col" }, picture, html("strong", {}, stage.title), html("small", {}, stage.description));
}

function rowGroup({ title, rows }) {
  const row = ({ label, meaning, unit, names, minor }) => html("tr", { class: minor ? "minor" : null },
    html("th", { scope: "row", title: meaning }, label, " ", html("span", { class: "unit" }, unit)),
    names.map((name) => html("td", {}, name && figure(name, !unit))));
  return html("tbody", {}, groupRow(title, view.stages.length + 1), rows.map(row));
}

function lineTable() {
  const paste = html("th", { scope: "col" }, pasteTank(), html("strong", {}, "Paste"), html("small", {}, "\u00a0"));
  const line = html("table", { id: "line" },
    html("thead", {}, html("tr", {}, paste, view.stages.map(vesselHeading))), view.groups.map(rowGroup));
  line.style.setProperty("--vessels", view.stages.length);
  return line;
}

const card = (id, title, ...content) => html("section", { id, class: "card" }, html("h2", {}, title), ...content);

const labelled = (name) => html("div", { class: "labelled" },
  html("span", {}, view.cells[name].label, " ", !view.cells[name].range && html("span", { class: "unit" }, view.cells[name].unit)),
  figure(name, false));

const productTile = (name) => html("div", { class: "tile" }, labelled(name),
  live(html("small", { class: "muted" }), () => view.cells[name], (cell) => cell.remark));

function limitList(limits) {
  if (!limits.length) return html("p", { class: "muted" }, "None yet. Give them under ", html("a", { href: "#setup" }, "Line setup"), ".");
  return html("ul", {}, limits.map(({ text, standing, room }) => html("li", { class: standing },
    html("span", { class: `limit ${standing}`, "aria-hidden": "true" }, SIGNS[standing]),
    html("span", {}, text, html("small", {}, room)))));
}

function toolbar() {
  const adopt = () => confirmThen("Make this today's operation?",
    "Do this once the plant runs at these set-points. Changes are then counted from them, and lab values of the earlier operation are dropped.",
    "Make it today's", () => act("adopt"));
  const whenTrying = [
    button({ "data-key": "reset", click: () => act("reset") }, "Back to today"),
    button({ "data-key": "adopt", click: adopt }, "Make this today's operation"),
  ];
  painters.push(() => whenTrying.forEach((each) => { each.hidden = !view.trying; }));
  const showAll = html("input", { type: "checkbox", checked: sessionStorage.showAll ? "" : null, change: () => {
    sessionStorage.showAll = showAll.checked ? "yes" : "";
    byId("line").classList.toggle("all", showAll.checked);
  } });
  return html("div", { class: "toolbar" },
    live(html("p", { id: "showing", role: "status" }), () => [view.heading, view.subheading],
      ([heading, subheading]) => [html("strong", {}, heading), " ", subheading]),
    whenTrying, html("label", {}, showAll, " All figures"), downloadButton("flowsheet.xlsx"));
}

export function paintFlowsheet(screen, first) {
  [view, painters] = [first, []];
  pauses.forEach(clearTimeout);
  refill(screen, toolbar(),
    html("div", { class: "side" },
      card("feed", "Feed", view.feed.map(labelled)),
      card("totals", "Whole line", view.totals.map(labelled))),
    html("div", { class: "middle" },
      html("section", { class: "card wide", "aria-label": "Vessels" }, lineTable()),
      live(html("div", { id: "doubts" }), () => view.notes, notes)),
    html("div", { class: "side" },
      card("product", "Product", view.product.map(productTile)),
      card("limits", "Limits", live(html("div"), () => view.limits, limitList))));
  byId("line").classList.toggle("all", Boolean(sessionStorage.showAll));
  update(view);
}
