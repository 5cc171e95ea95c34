// The line's vessels, ranges, limits and prices. Nothing counts until it is applied.

import { Form, submitting, unitOf } from "./forms.js";
import { act, paintState } from "./shell.js";

const REACTORS = [{ name: "tanks", title: "Stirred tanks" }, { name: "plug_flow", title: "Plug flow" }];
const HOLDUPS = [{ name: "level_pct", title: "Volume and level" }, { name: "residence_time_min", title: "Residence time" }];
const ENDS = { low: "lowest", current: "today", high: "highest" };

const unit = (text) => html("span", { class: "unit" }, text);

const range = (form, key, title, shownUnit) => html("div", { class: "entry row range" },
  Object.entries(ENDS).map(([end, word]) => form.number(`${key}.${end}`, `${title}, ${word}`, { class: `number ${end}` })),
  unit(shownUnit));

const rangeHeading = () => html("div", { class: "row range muted", "aria-hidden": "true" },
  Object.values(ENDS).map((word) => html("span", {}, word)), unit(""));

function vesselButtons(form, place) {
  const { stages } = form.values;
  const action = (sign, label, change, next) =>
    form.button({ class: "icon", title: label, "aria-label": `Vessel ${place + 1}: ${label}` }, sign, change, next);
  const move = (to) => () => stages.splice(to, 0, ...stages.splice(place, 1));
  const copy = () => stages.splice(place + 1, 0, { ...structuredClone(stages[place]), name: "", was: null });
  return html("div", { class: "row" }, html("strong", {}, `Vessel ${place + 1}`),
    place > 0 && action("←", "move upstream", move(place - 1), `stages.${place - 1}.name`),
    place < stages.length - 1 && action("→", "move downstream", move(place + 1), `stages.${place + 1}.name`),
    action("+", "add a vessel after it", copy, `stages.${place + 1}.name`),
    stages.length > 1 && action("×", "remove", () => stages.splice(place, 1), "stages.0.name"));
}

function vessels(form, view) {
  const { stages } = form.values;
  const row = (label, cell) => tableRow(label,
    stages.map((stage, place) => html("td", {}, cell(stage, `stages.${place}`, `Vessel ${place + 1}: ${label.toLowerCase()}`))));
  const entry = (...content) => html("div", { class: "entry row" }, ...content);
  const setting = ({ key, label, optional }) => {
    const applies = (stage) => !optional || stage.holdup === key;
    return stages.some(applies) && row(label, (stage, way, title) =>
      applies(stage) && range(form, `${way}.settings.${key}`, title, stage.settings[key].unit));
  };
  const byLevel = (stage) => stage.holdup === "level_pct";
  return html("section", { class: "card wide", id: "vessels" }, table(
    ["", ...stages.map((_, place) => vesselButtons(form, place))], [
      row("Name", (_, way, title) => entry(form.text(`${way}.name`, title))),
      row("Kind", (stage, way, title) => entry(form.choice(`${way}.reactor`, title, REACTORS),
        stage.reactor === "tanks" && form.number(`${way}.tanks`, `${title}, tanks in series`, { title: "Tanks in series" }))),
      row("Described by", (stage, way, title) => entry(form.choice(`${way}.holdup`, title, HOLDUPS))),
      stages.some(byLevel) && row("Volume", (stage, way, title) => byLevel(stage) && entry(form.number(`${way}.volume_m3`, title), unit("m³"))),
      row("Mass transfer, kLa", (_, way, title) => entry(form.number(`${way}.kla_per_min`, title), unit("1/min"))),
      row("Glycol return", (_, way, title) => entry(form.number(`${way}.glycol_return`, title), unit("0 none, 1 all"))),
      tableRow(html("strong", {}, "Set-points"), stages.map(() => html("td", {}, rangeHeading()))),
      ...view.settings.map(setting),
    ]));
}

function feed(form, view) {
  return html("section", { class: "card", id: "feed-ranges" }, html("h2", {}, "Throughput and feed"),
    html("span"), rangeHeading(),
    view.feed.map(({ place, key, label }) =>
      [html("span", {}, label), range(form, `${place}.${key}`, label, form.values[place][key].unit)]));
}

function limits(form, view) {
  const row = ({ quantity }, place) => html("div", { class: "entry row" },
    form.choice(`limits.${place}.quantity`, `Limit ${place + 1}: quantity`, view.quantities),
    form.number(`limits.${place}.at_least`, `Limit ${place + 1}: at least`),
    form.number(`limits.${place}.at_most`, `Limit ${place + 1}: at most`),
    unit(unitOf(view.quantities, quantity)), form.remover("limits", place, `Remove limit ${place + 1}`));
  return html("section", { class: "card", id: "limit-rows" }, html("h2", {}, "Limits"),
    html("div", { class: "row muted heads" }, html("span", {}, "A number, or 1.1*current for a tenth above today"),
      form.values.limits.length > 0 && [html("small", {}, "at least"), html("small", {}, "at most")]),
    form.values.limits.map(row),
    html("div", { class: "bar" }, form.adder("limits", "Add a limit", { quantity: "", at_least: "", at_most: "" })));
}

const prices = (form, view) => html("section", { class: "card", id: "prices" }, html("h2", {}, "Prices"),
  html("p", { class: "muted" }, "In your own currency."),
  view.prices.map(({ key, label }) => html("label", { class: "entry row" }, html("span", {}, label), form.number(`prices.${key}`, label))));

export function paintSetup(screen, view) {
  const panel = html("form", { submit: submitting(() => act("edit", form.values)) });
  const status = html("p", { role: "status" });
  const discard = button({ "data-key": "discard", click: () => act("discard") }, "Discard");
  const paintStatus = (pending) => {
    discard.hidden = !pending;
    status.className = pending ? "strong" : "muted";
    status.textContent = pending ? "Your changes count once you apply them."
      : "A value may bring its own unit, such as 1.6 mbar. Pressures are absolute. A set-point without lowest and highest is fixed.";
  };
  const form = new Form("setup", view.form, () => paint(), ({ state }) => {
    paintState(state);
    paintStatus(state.pending);
  });
  const paint = () => refill(panel,
    html("div", { class: "toolbar" },
      html("label", { class: "entry row" }, html("strong", {}, "Name"), form.text("name", "Name of the line")),
      status, discard, html("button", { class: "primary", "data-key": "apply" }, "Apply")),
    vessels(form, view),
    html("div", { class: "thirds" }, feed(form, view), limits(form, view), prices(form, view)));
  paint();
  paintStatus(view.pending);
  refill(screen, panel);
}
