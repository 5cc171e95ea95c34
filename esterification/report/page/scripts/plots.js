// What the charts that plotly draws have in common.

const PLOT_CONFIG = { displayModeBar: false, scrollZoom: false, doubleClick: false, showTips: false };
const GRID = "#e9ebef";

// Plotly reads its texts as a kind of HTML.
const plotText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const plotAxis = (title) => ({
  title: { text: plotText(title), standoff: 4, font: { size: 11 } },
  tickfont: { size: 10 },
  gridcolor: GRID,
  linecolor: "#8c93a0",
  zeroline: false,
  exponentformat: "none",
  separatethousands: true,
});

// Plotly's own choice of ticks can leave a narrow chart with only one.
function quantityAxis(name, view, mostTicks) {
  const { least, most } = scaleOf(name, view.framed);
  const room = 0.08 * (most - least);
  const rough = (most - least + 2 * room) / mostTicks;
  const power = 10 ** Math.floor(Math.log10(rough));
  return {
    ...plotAxis(shortLabel(name, state.axes)),
    range: [least - room, most + room],
    dtick: power * [1, 2, 2.5, 5, 10].find((factor) => factor * power >= rough * 0.999),
  };
}

const FLAT_MARGIN = { l: 54, r: 8, t: 8, b: 36 };

// The first drawing gives `chart` the method `on`, for plotly's events.
function drawPlot(chart, traces, layout) {
  Plotly.react(chart, traces, {
    width: chart.clientWidth,
    height: chart.clientHeight,
    font: { family: getComputedStyle(chart).fontFamily, color: INK },
    showlegend: false,
    hovermode: "closest",
    ...layout,
  }, PLOT_CONFIG);
}

function markerTrace({ points, shape, colour, size, opacity = 1, edged, numbered }, coordinates) {
  const open = shape.endsWith("-open");
  const places = Object.entries(coordinates)
    .map(([axis, name]) => [axis, points.map((point) => point.value(name))]);
  return {
    ...Object.fromEntries(places),
    customdata: points.map((point) => point.key),
    mode: numbered ? "markers+text" : "markers",
    text: numbered ? points.map((point) => (point.isCurrent ? "" : `${point.row + 1}`)) : "",
    textposition: "top center",
    hoverinfo: "none",
    marker: {
      symbol: shape,
      color: colour,
      size,
      opacity,
      line: { color: open ? colour : INK, width: open ? 1.5 : Number(Boolean(edged)) },
    },
  };
}

function pointOf(plotEvent) {
  const [front, row] = plotEvent.points[0].customdata.split("-").map(Number);
  return fronts[front].points[row] ?? fronts[front].current;
}
