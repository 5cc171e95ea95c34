// How each point is drawn, alike in every chart. Shape tells apart all that colour does.

const INK = "#1b1f27";
const FAINT = "#d5d8de";
const LIMIT_COLOUR = "#a33d00";
const STAR_FILL = "#F0E442";

// These are the shapes that the 3-D view has too.
const SHAPES = ["circle", "square", "diamond", "cross", "circle-open", "square-open", "diamond-open"];
const OUTLINES = {
  circle: "M5,0A5,5 0 1 1 -5,0A5,5 0 1 1 5,0Z",
  square: "M-4.5,-4.5h9v9h-9Z",
  diamond: "M0,-6L6,0L0,6L-6,0Z",
  cross: "M-2,-6h4v4h4v4h-4v4h-4v-4h-4v-4h4Z",
  x: "M0,-2.8L3,-5.8L5.8,-3L2.8,0L5.8,3L3,5.8L0,2.8L-3,5.8L-5.8,3L-2.8,0L-5.8,-3L-3,-5.8Z",
  star: "M0,-7L1.7,-2.3H6.7L2.7,0.8L4.1,5.7L0,2.8L-4.1,5.7L-2.7,0.8L-6.7,-2.3H-1.7Z",
};

const CURRENT_LOOK = { shape: "x", colour: INK, size: 11 };
const SELECTED_LOOK = { shape: "circle-open", colour: INK, size: 23 };
const PINNED_LOOK = { shape: "square-open", colour: INK, size: 16 };

const frontLook = (front) => ({
  shape: front.backdrop ? "circle" : SHAPES[fronts.indexOf(front) % SHAPES.length],
  colour: front.colour,
  size: front.backdrop ? 3 : 6,
  opacity: front.backdrop ? 0.4 : 0.7,
});

function choiceLook(front, choice) {
  if (overlaid) return { ...frontLook(front), size: 9, edged: true };
  const shape = SHAPES[(front.choices.indexOf(choice) + 1) % SHAPES.length];
  return { shape, colour: choice.colour, size: 12, edged: true };
}

const RECOMMENDED_LOOK = { shape: "star", colour: STAR_FILL, size: 15, edged: true };
const CLOSEST_LOOK = { shape: "star-open", colour: INK, size: 15 };

function starLook(front) {
  const look = front.feasible ? RECOMMENDED_LOOK : CLOSEST_LOOK;
  return overlaid ? { ...look, colour: front.colour } : look;
}

// A case can change what the current settings give. Where it does not, the first hides it.
const currentGroups = (shown) => [...shown].reverse().map((front) => ({
  points: [front.current],
  ...CURRENT_LOOK,
  ...(report.kind === "study" && front !== fronts[0] && { colour: front.colour, edged: true }),
}));

// Groups of points with their looks, from the back to the front.
function markGroups(view) {
  const back = (layer) => (layer.front.backdrop ? 0 : 1);
  const layers = [...view.layers].sort((a, b) => back(a) - back(b));
  return [
    { points: layers.flatMap((layer) => layer.barred), shape: "circle", colour: FAINT, size: 4 },
    ...layers.map(({ front, passing }) => ({ points: passing, ...frontLook(front) })),
    ...view.shown.flatMap((front) => front.choices.map((choice) => {
      const point = front.points[choice.row];
      return { points: [point], ...choiceLook(front, choice), opacity: passes(point) ? 1 : 0.25 };
    })),
    ...currentGroups(view.shown),
    ...view.recommended.map((point) => ({ points: [point], ...starLook(point.front) })),
    { points: state.pinned, ...PINNED_LOOK, numbered: true },
    { points: [view.selected], ...SELECTED_LOOK },
  ];
}

function markShape({ shape, colour, edged }, attributes = {}) {
  const [outline, open] = shape.split("-");
  const paint = open
    ? `fill: none; stroke: ${colour}; stroke-width: 1.5`
    : `fill: ${colour}; stroke: ${edged ? INK : "none"}`;
  return svg("path", { d: OUTLINES[outline], style: paint, ...attributes });
}

const markIcon = (look) =>
  svg("svg", { class: "mark", viewBox: "-7 -7 14 14", "aria-hidden": true }, markShape(look));
