// A report's charts, drawn with the same plotly as its page.

const LOOKS = {
  dots: { mode: "markers", marker: { size: 5, opacity: 0.75 } },
  marked: { mode: "markers", marker: { size: 10 } },
  line: { mode: "lines", line: { width: 1.5 } },
  dashes: { mode: "lines", line: { width: 1.5, dash: "dash" } },
  line_and_dots: { mode: "lines+markers" },
  guide: { mode: "lines", line: { width: 1 }, showlegend: false, hoverinfo: "skip" },
};

// Plotly reads its texts as a kind of HTML.
const literal = (text) => (typeof text === "string" ? text.replaceAll("&", "&amp;").replaceAll("<", "&lt;") : text);

let loading = null;

// It is large, so only the first chart fetches it.
const plotly = () => (loading ??= new Promise((load, error) => {
  document.head.append(html("script", { src: "/static/plotly.js", load, error }));
}));

function trace({ name, x, y, look, colour }, kind) {
  const style = LOOKS[look];
  const colours = { marker: { ...style.marker, color: colour }, line: { ...style.line, color: colour } };
  if (kind === "bars") return { type: "bar", orientation: "h", name: literal(name), x: y, y: x.map(literal), marker: colours.marker };
  return { name: literal(name), x: x.map(literal), y, ...style, ...colours };
}

export function chart({ title, x_label: across, y_label: up, series, kind }) {
  const axis = (text) => ({ title: { text: literal(text), standoff: 6 }, automargin: true, zeroline: false, gridcolor: "#e9ebef", exponentformat: "none" });
  const area = html("div", { class: "chart", role: "img", "aria-label": title });
  plotly().then(() => area.isConnected && Plotly.newPlot(area, series.map((each) => trace(each, kind)), {
    font: { family: getComputedStyle(area).fontFamily, size: 11 },
    margin: { l: 56, r: 10, t: 22, b: 40 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    xaxis: axis(kind === "bars" ? up : across),
    yaxis: axis(kind === "bars" ? across : up),
  }, { displayModeBar: false, showTips: false, responsive: true }));
  return html("div", {}, html("h3", {}, title), area);
}
