// Parallel coordinates. Drawn as SVG, because plotly's need WebGL and cannot mark or pick a line.

const AXIS_TOP = 66;
const AXIS_FOOT = 18;
const LEAST_AXIS_GAP = 32;
const EASY_AXIS_GAP = 48;
const CONTROLS_WIDTH = 225;
const LETTER_WIDTH = 6.2;
const SHORT_KINDS = {
  temperature: "temp.",
  pressure: "press.",
  antimony: "Sb",
  "residence time": "time",
  "total residence time": "time",
  "EG/TPA ratio": "EG/TPA",
  throughput: "rate",
  "melt viscosity": "visc.",
  "heat per tonne": "heat",
  "total heat": "heat",
  "vapour per tonne": "vapour",
  acetaldehyde: "AA",
  "vinyl ends": "vinyl",
  "solid TPA": "solids",
  "TPA used": "TPA",
  "glycol used": "EG",
  "glycol recycled": "recycle",
};

// Quality comes first, so that it stays in sight on a line whose settings need scrolling.
function parallelNames(view) {
  const varies = (name) => distinct(extent(name, view.all)).length > 1;
  const wanted = distinct([...headlineNames, ...state.filters.keys()]);
  const settings = settingNames.filter((name) => varies(name) || wanted.includes(name));
  const predicted = [...quantities.keys()]
    .filter((name) => wanted.includes(name) && !settingNames.includes(name));
  return [...predicted, ...settings];
}

class Axis {
  constructor(name, x, foot, view) {
    Object.assign(this, { name, x, foot, ...scaleOf(name, view.all) });
  }

  y(value) {
    return this.foot - ((value - this.least) / (this.most - this.least)) * (this.foot - AXIS_TOP);
  }

  valueAt(y) {
    return this.least + ((this.foot - y) / (this.foot - AXIS_TOP)) * (this.most - this.least);
  }

  // A drag past an end leaves that side of the filter open.
  filterBetween(from, to) {
    const { low, high } = draggedRange(this.name, [this.valueAt(from), this.valueAt(to)]);
    return { low: low <= this.least ? null : low, high: high >= this.most ? null : high };
  }

  // A drag that began inside the filter moves it whole.
  filterAfterDrag(before, from, to) {
    const { low = null, high = null } = before ?? {};
    const start = this.valueAt(from);
    if (low === null || high === null || start <= low || start >= high) return this.filterBetween(from, to);
    const shift = this.valueAt(to) - start;
    const moved = (end) => Number((end + shift).toFixed(quantities.get(this.name).decimals));
    return { low: moved(low), high: moved(high) };
  }

  drawn() {
    const { name, x, foot, least, most, limits } = this;
    const { kind, unit } = quantities.get(name);
    const text = (style, y, content) => svg("text", { class: style, x, y }, content);
    const within = (y) => Math.min(Math.max(y, AXIS_TOP - 3), foot + 3);
    const { low = null, high = null } = state.filters.get(name) ?? {};
    const [top, bottom] = [within(this.y(high ?? Infinity)), within(this.y(low ?? -Infinity))];
    return svg("g", {},
      svg("line", { x1: x, x2: x, y1: AXIS_TOP, y2: foot }),
      (low !== null || high !== null) && svg("rect", {
        class: "brush", x: x - 6, width: 12, y: top, height: Math.max(bottom - top, 1),
      }),
      limits.map((value) => svg("path", {
        d: `M${x - 14},${this.y(value)}h28`, stroke: LIMIT_COLOUR, "stroke-width": 2, "stroke-dasharray": "5 3",
      })),
      text("kind", 31, SHORT_KINDS[kind] ?? kind),
      text("unit", 43, unit),
      text("tick", AXIS_TOP - 8, valueText(name, most)),
      text("tick", foot + 15, valueText(name, least)),
      svg("rect", {
        class: "handle", "data-name": name, x: x - 10, width: 20,
        y: AXIS_TOP - 14, height: foot - AXIS_TOP + 28,
      }));
  }
}

// The name of each place, over the run of axes that belong to it.
function placeHeadings(axes, gap) {
  const runs = grouped(axes, ({ name }) => `${settingNames.includes(name)} ${quantities.get(name).place}`);
  return [...runs.values()].map((run) => {
    const { place } = quantities.get(run[0].name);
    const [x1, x2] = [run[0].x - gap / 2 + 3, run[run.length - 1].x + gap / 2 - 3];
    const room = Math.floor((x2 - x1) / LETTER_WIDTH);
    const [number] = place.match(/( \d+)?$/); // it tells one esterifier from the next
    const fitted = place.length > room ? `${place.slice(0, Math.max(1, room - 1 - number.length))}…${number}` : place;
    return [
      svg("text", { class: "place", x: (x1 + x2) / 2, y: 12 }, fitted, svg("title", {}, place)),
      svg("line", { x1, x2, y1: 17, y2: 17 }),
    ];
  });
}

// A line breaks at an axis for which its point has no value.
function linePath(point, axes) {
  let joined = false;
  return axes.map((axis) => {
    const value = point.value(axis.name);
    const step = value === null ? "" : `${joined ? "L" : "M"}${axis.x},${axis.y(value).toFixed(1)}`;
    joined = value !== null;
    return step;
  }).join("");
}

function parallelLines(view, axes) {
  const lines = (points, stroke, width, more = {}) => svg("path", {
    d: points.map((point) => linePath(point, axes)).join(""), stroke, "stroke-width": width, ...more,
  });
  const badges = (point, look) => axes
    .filter((axis) => point.value(axis.name) !== null)
    .map((axis) => markShape(look, {
      transform: `translate(${axis.x} ${axis.y(point.value(axis.name))}) scale(0.75)`,
    }));
  const opacity = Math.min(0.8, Math.max(0.16, 3 / Math.sqrt(view.passing.length)));
  const current = view.selected.front.current;
  const selected = view.selected === current ? [] : [view.selected];
  const chosen = overlaid ? [] : view.passing.filter((point) => point.choices.length);
  return [
    lines(view.layers.flatMap((layer) => layer.barred), "#e6e8ec", 0.7),
    ...view.layers.map(({ front, passing }) => lines(passing, front.colour, 0.8, { opacity })),
    ...chosen.flatMap((point) => [
      lines([point], point.choices[0].colour, 1.4),
      ...badges(point, choiceLook(point.front, point.choices[0])),
    ]),
    ...view.recommended.map((point) => lines([point], point.front.colour, 2)),
    lines(state.pinned, INK, 1),
    ...state.pinned.flatMap((point) => badges(point, PINNED_LOOK)),
    lines([current], INK, 1.5, { "stroke-dasharray": "5 3" }),
    lines(selected, "white", 5),
    lines(selected, INK, 2.5, { class: "selected" }),
    ...badges(current, CURRENT_LOOK),
    ...view.recommended.flatMap((point) => badges(point, starLook(point.front))),
  ];
}

// The point whose line runs nearest to a place, if one runs near.
function lineAt({ x, y }, axes, points) {
  const right = Math.max(1, axes.findIndex((axis) => axis.x >= x));
  const [a, b] = [axes[right - 1], axes[right]];
  if (!b || x < axes[0].x || x > b.x) return null;
  const share = (x - a.x) / (b.x - a.x);
  return cheapest(points, (point) => {
    const [from, to] = [point.value(a.name), point.value(b.name)];
    const off = Math.abs(a.y(from) * (1 - share) + b.y(to) * share - y);
    return from === null || to === null || off > 6 ? Infinity : off;
  });
}

function startParallel() {
  const box = byId("parallel");
  const chart = svg("svg");
  const hoverLine = svg("path", { stroke: INK, "stroke-width": 1.5 });
  let axes = [];
  let pickable = [];
  let drag = null;
  box.append(chart);
  stepOnArrows(box, () => state.axes);
  hoverListeners.push((point) => hoverLine.setAttribute("d", point ? linePath(point, axes) : ""));

  painters.push((view) => {
    const names = parallelNames(view);
    // The controls make way for many axes.
    const steering = byId("steering");
    steering.classList.toggle("crowded", names.length * EASY_AXIS_GAP > steering.clientWidth - CONTROLS_WIDTH);
    const gap = Math.max(LEAST_AXIS_GAP, Math.floor(box.clientWidth / names.length));
    const width = gap * names.length;
    // Too many axes scroll on a screen, and shrink on paper.
    chart.setAttribute("width", box.matches(".printing *") ? box.clientWidth : width);
    const height = box.clientHeight;
    filled(chart, { height, viewBox: `0 0 ${width} ${height}` }, []);
    axes = names.map((name, k) => new Axis(name, gap * (k + 0.5), height - AXIS_FOOT, view));
    hoverLine.removeAttribute("d");
    pickable = [...view.passing, view.selected.front.current];
    refill(chart, parallelLines(view, axes), hoverLine, placeHeadings(axes, gap),
      axes.map((axis) => axis.drawn()));
  });

  const placeOf = (event) => {
    const { left, top } = chart.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  chart.addEventListener("pointerdown", (event) => {
    const axis = axes.find(({ name }) => name === event.target.dataset.name);
    if (!axis || event.button) return;
    drag = { axis, before: state.filters.get(axis.name), from: placeOf(event).y, moved: false };
    chart.setPointerCapture(event.pointerId);
  });
  chart.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    hover(drag ? null : lineAt(place, axes, pickable));
    if (!drag || (!drag.moved && Math.abs(place.y - drag.from) < 4)) return;
    drag.moved = true;
    change(() => {
      state.filters.set(drag.axis.name, drag.axis.filterAfterDrag(drag.before, drag.from, place.y));
      follow();
    });
  });
  chart.addEventListener("pointerup", (event) => {
    const [ended, point] = [drag, lineAt(placeOf(event), axes, pickable)];
    drag = null;
    if (ended?.moved || event.button) return;
    if (ended && state.filters.has(ended.axis.name)) change(() => state.filters.delete(ended.axis.name));
    else if (point) pick(point);
  });
  chart.addEventListener("pointercancel", () => { drag = null; });
  chart.addEventListener("pointerleave", () => hover(null));
}
