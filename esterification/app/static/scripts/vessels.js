// The vessels of the flowsheet, drawn with the level that they hold.

const PIPE_Y = 58;
const SHAPES = {
  tanks: { outline: "M-26 30a26 12 0 0 1 52 0v34a26 14 0 0 1-52 0z", top: 18, bottom: 78, vent: [15, 20] },
  plug_flow: { outline: "M-42 34h84a11 21 0 0 1 0 42h-84a11 21 0 0 1 0-42z", top: 34, bottom: 76, vent: [30, 34] },
};
const STIRRERS = {
  tanks: "M-5 4h10v8h-10zM0 12v54M-13 66h26M-13 62v8M13 62v8",
  plug_flow: `M-59 55h112M-66 50h8v10h-8z${[-36, -24, -12, 0, 12, 24, 36].map((x) => `M${x} 40v30`).join("")}`,
};

const path = (style, d) => svg("path", { class: style, d });

// Its parts lie about the middle of the cell, and the pipe runs through from edge to edge.
function drawing(from, to, ...parts) {
  return svg("svg", { class: "vessel", height: 82, "aria-hidden": "true" },
    svg("line", { class: "pipe", x1: from, x2: to, y1: PIPE_Y, y2: PIPE_Y }),
    svg("svg", { x: "100%" }, path("arrow", `M-9 ${PIPE_Y - 5}l9 5l-9 5z`)),
    svg("svg", { x: "50%" }, parts));
}

// Returns the drawing, and a function that fills it to a percentage.
export function vessel(stage, number) {
  const { outline, top, bottom, vent: [x, y] } = SHAPES[stage.reactor];
  const melt = svg("rect", { class: "melt", x: -60, width: 120, height: 80, "clip-path": `url(#inside-${number})` });
  const picture = drawing("0", "100%",
    svg("clipPath", { id: `inside-${number}` }, svg("path", { d: outline })),
    path("vent", `M${x} ${y}V9h12`), path("arrow faint", `M${x + 12} 5l7 4l-7 4z`),
    path("shell", outline), melt, path("wall", outline), path("stirrer", STIRRERS[stage.reactor]));
  return [picture, (percent) => melt.setAttribute("y", bottom - ((bottom - top) * percent) / 100)];
}

export const pasteTank = () => drawing("50%", "100%",
  path("paste", "M-20 36h40v26l-14 14h-12l-14-14z"), path("wall", "M-20 28v34l14 14h12l14-14v-34"),
  path("vent", "M-34 14h24v10M34 14h-24v10"), path("arrow faint", "M-14 23l4 7l4-7zM6 23l4 7l4-7z"),
  svg("text", { x: -38, y: 18, "text-anchor": "end" }, "TPA"), svg("text", { x: 38, y: 18 }, "EG"));
