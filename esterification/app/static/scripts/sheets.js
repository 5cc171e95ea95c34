// A report's sheets behind tabs.

import { chart } from "./charts.js";

const opened = new Map(); // by the result's number: the place of its open sheet

function part({ markup, charts, node }) {
  if (node) return node;
  if (charts) {
    const picture = ({ png }) => html("img", { src: png, alt: "A plot from the workbook" });
    return html("div", { class: "charts" }, charts.map((each) => (each.png ? picture : chart)(each)));
  }
  const blocks = html("div", { class: "report" });
  blocks.innerHTML = markup; // as the report's page has it, with all text escaped
  return blocks;
}

// A screen may add sheets of its own, whose parts are `{ node }`.
export function sheetTabs(result, sheets = result.sheets) {
  const [tabs, body] = [html("div", { class: "tabs" }), html("div")];
  const show = (place) => {
    opened.set(result.number, place);
    refill(tabs, sheets.map(({ name }, each) =>
      button({ "aria-pressed": each === place, "data-key": `sheet ${each}`, click: () => show(each) }, name)));
    refill(body, sheets[place].parts.map(part));
  };
  show(opened.get(result.number) ?? 0);
  return [tabs, body];
}
