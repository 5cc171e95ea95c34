// The three quantities on show, two at a time, and the choice of them.

const PAIRS = [[0, 1], [0, 2], [1, 2]];

function limitLines(name, along, view) {
  const across = along === "x" ? "y" : "x";
  return scaleOf(name, view.framed).limits.map((value) => ({
    type: "line",
    layer: "below",
    [`${across}ref`]: "paper",
    [`${across}0`]: 0,
    [`${across}1`]: 1,
    [`${along}0`]: value,
    [`${along}1`]: value,
    line: { color: LIMIT_COLOUR, width: 1, dash: "dash" },
  }));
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
      xaxis: { ...quantityAxis(x, view, 4), tickangle: 0 },
      yaxis: quantityAxis(y, view, 7),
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
      hover(null);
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
  byId("zoom").addEventListener("change", (event) => change(() => { state.zoomed = event.target.checked; }));
  byId("axes").append(...state.axes.map((name, place) => html("select", {
    "aria-label": `${["First", "Second", "Third"][place]} quantity in the charts`,
    change: (event) => change(() => { state.axes[place] = event.target.value; }),
  }, quantityOptions(name))));
}
