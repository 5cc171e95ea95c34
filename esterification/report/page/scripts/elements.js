// Building the page. Text only ever enters as text nodes, so no name can become markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== null) node.setAttribute(name, value);
  }
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

// An attribute whose value is a function listens to the event of that name.
const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const button = (attributes, ...children) =>
  html("button", { type: "button", ...attributes }, ...children);

function table(headings, rows) {
  const cells = headings.map((each) =>
    each.tagName === "TH" ? each : html("th", { scope: "col" }, each));
  return html("table", {}, html("thead", {}, html("tr", {}, cells)), html("tbody", {}, rows));
}

const tableRow = (heading, ...cells) => html("tr", {}, html("th", { scope: "row" }, heading), ...cells);

const groupRow = (heading, columns) =>
  html("tr", {}, html("th", { class: "group", colspan: columns }, heading));

// The keyboard's focus stays on the control with the same `data-key`, or else in the container.
function refill(container, ...children) {
  const focused = container.contains(document.activeElement) && document.activeElement;
  container.replaceChildren();
  filled(container, {}, children);
  if (!focused || focused === container) return;
  const keyed = [...container.querySelectorAll("[data-key]")];
  const successor = keyed.find((each) => each.dataset.key === focused.dataset.key);
  if (!successor) container.tabIndex = -1;
  (successor ?? container).focus({ preventScroll: true });
}

const distinct = (items) => [...new Set(items)];

// Like Map.groupBy, which the browsers of older plant computers lack.
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

// The first of the items with the least cost.
function cheapest(items, costOf) {
  let best = null;
  let least = Infinity;
  for (const item of items) {
    const cost = costOf(item);
    if (cost < least) [best, least] = [item, cost];
  }
  return best;
}
