// The three quantities on show, two at a time, and the choice of them.

const PAIRS = [[0, 1], [0, 2], [1, 2]];

function limitLines(name, axis, view) {
  const [along, across] = axis === "x" ? ["x", "y"] : ["y", "x"];
  const [least, most] = extent(name);
  const reach = most - least;
  // A limit far from every point would squeeze them all into a corner.
  return limitValues(name, view.shown)
    .filter((value) => value >= least - reach && value <= most + reach)
    .map((value) => ({
      type: "line",
      layer: "below",
      [`${across}ref`]: "paper",
      [`${across}0`]: 0,
      [`${across}1`]: 1,
      [`${along}0`]: value,
      [`${along}1`]: value,
      line: { color: "#a33d00", width: 1, dash: "dash" },
    }));
}

// Fixed, so that the points stay put whatever is marked or filtered.
function steadyAxis(name, view) {
  const ends = [...extent(name), ...limitLines(name, "x", view).map((line) => line.x0)];
  const [least, most] = [Math.min(...ends), Math.max(...ends)];
  const room = 0.08 * (most - least) || 10 ** -quantities.get(name).decimals;
  return { ...plotAxis(shortLabel(name, state.axes)), range: [least - room, most + room] };
}

function startPair(places) {
  const names = () => places.map((place) => state.axes[place]);
  const chart = html("div", { class: "plot", tabindex: 0, role: "application" });
  byId("pairs").append(chart);
  stepOnArrows(chart, names);

  painters.push((view) => {
    const first = !chart.on;
    const [x, y] = names();
    chart.setAttribute("aria-label", `${quantities.get(y).title} against ${quantities.get(x).title}. `
      + "The arrow keys step through the points, and Enter pins one.");
    const traces = markGroups(view)
      .map((group) => ({ ...markerTrace(group, { x, y }), selectedpoints: null }));
    drawPlot(chart, traces, {
      xaxis: steadyAxis(x, view),
      yaxis: steadyAxis(y, view),
      shapes: [...limitLines(x, "x", view), ...limitLines(y, "y", view)],
      margin: FLAT_MARGIN,
      dragmode: "select",
      selectdirection: "d",
      selections: [],
    });
    if (!first) return;
    chart.on("plotly_click", (event) => pick(pointOf(event)));
    chart.on("plotly_hover", (event) => hover(pointOf(event)));
    chart.on("plotly_unhover", () => hover(null));
    chart.on("plotly_selected", (event) => {
      if (!event?.range) return;
      const ranges = [event.range.x, event.range.y];
      change(() => {
        names().forEach((name, k) => state.filters.set(name, draggedRange(name, ranges[k])));
        follow();
      });
    });
  });
}

function startPairs() {
  PAIRS.forEach(startPair);
  byId("axes").append(...state.axes.map((name, place) => html("select", {
    "aria-label": `${["First", "Second", "Third"][place]} quantity in the charts`,
    change: (event) => change(() => { state.axes[place] = event.target.value; }),
  }, quantityOptions(name))));
}
