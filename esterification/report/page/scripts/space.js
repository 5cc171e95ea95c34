// The front in three dimensions. Only this view needs WebGL.

function hasWebGl() {
  const context = document.createElement("canvas").getContext("webgl");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return Boolean(context);
}

// Plotly has no star in 3-D, and its x needs an emoji font. These are drawn as letters.
const LETTERS = { x: "×", star: "★", "star-open": "☆" };

function spaceTrace(group) {
  const [x, y, z] = state.axes;
  const trace = { ...markerTrace(group, { x, y, z }), type: "scatter3d" };
  trace.marker.size *= group.shape === "cross" ? 0.8 : 0.5; // the same size comes out larger here
  const letter = LETTERS[group.shape];
  if (!letter) return trace;
  return {
    ...trace,
    marker: { color: group.colour, size: 2 },
    mode: "markers+text",
    text: letter,
    textposition: "middle center",
    textfont: { color: group.colour === STAR_FILL ? INK : group.colour, size: 28 },
  };
}

function startSpace() {
  const chart = byId("space");
  if (!hasWebGl()) {
    chart.hidden = true;
    byId("no-webgl").hidden = false;
    return;
  }
  let camera = { eye: { x: -1.52, y: -1.52, z: 0.5 }, center: { x: -0.06, y: 0.06, z: -0.2 } };
  let hovered = null;
  let pressed = null;

  painters.push((view) => {
    const first = !chart.on;
    const axes = state.axes.map((name, k) => [`${"xyz"[k]}axis`, {
      ...quantityAxis(name, view, 4), showspikes: false, gridcolor: FAINT,
    }]);
    const traces = markGroups(view).filter((group) => group.points.length).map(spaceTrace);
    const scene = { ...Object.fromEntries(axes), aspectmode: "cube", camera };
    drawPlot(chart, traces, { scene, margin: { l: 0, r: 0, t: 0, b: 0 } });
    if (!first) return;
    chart.on("plotly_hover", (event) => hover((hovered = pointOf(event))));
    chart.on("plotly_unhover", () => hover((hovered = null)));
    chart.on("plotly_relayout", (event) => { camera = event["scene.camera"] ?? camera; });
  });

  // Plotly's own click in 3-D also fires where a turn begins.
  chart.addEventListener("pointerdown", (event) => { pressed = event; }, true);
  chart.addEventListener("pointerup", (event) => {
    const moved = pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y);
    if (hovered && pressed && moved < 4) pick(hovered);
  }, true);
  chart.addEventListener("pointerleave", () => hover((hovered = null)));

  chart.addEventListener("keydown", (event) => {
    const turns = { ArrowLeft: [0.2, 0], ArrowRight: [-0.2, 0], ArrowUp: [0, 0.2], ArrowDown: [0, -0.2] };
    if (!turns[event.key]) return;
    event.preventDefault();
    const [angle, rise] = turns[event.key];
    const { x, y, z } = camera.eye;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const eye = { x: x * cos - y * sin, y: x * sin + y * cos, z: z + rise };
    change(() => { camera = { ...camera, eye }; });
  });
}
