// What the reader has set, and what follows from it.

function firstAxes() {
  const goals = report.goals.map((goal) => goal.name);
  // IV follows from Mn, so beside Mn it would show nothing new.
  const others = headlineNames.filter((name) => !/\.(mn_g_mol|iv_dl_g)$/.test(name));
  return distinct([...goals, ...others, ...headlineNames]).slice(0, 3);
}

const state = {
  shown: new Set(fronts.filter((front) => !front.backdrop).slice(0, report.palette.length)),
  axes: firstAxes(),
  zoomed: false,
  filters: new Map(), // by quantity: { low, high }, each a number or null
  weights: new Map(), // only those that the reader has moved
  picked: null, // without one, the selection follows the recommendation
  followed: fronts[0], // the front whose recommendation that is
  pinned: [],
  order: null, // of the list: { name, sign }, or by the weights
};

const painters = [];
let painting = false;

// Every change goes through here. Many in one frame, as from a drag, are painted once.
function change(action) {
  action();
  if (painting) return;
  painting = true;
  document.body.setAttribute("aria-busy", "true");
  requestAnimationFrame(() => {
    painting = false;
    paint();
  });
}

function paint() {
  const view = currentView();
  for (const painter of painters) painter(view);
  document.body.setAttribute("aria-busy", painting);
}

const pick = (point) => change(() => { state.picked = point; });

// The selection goes back to the recommendation, in the front that is being looked at.
function follow(front = state.picked?.front ?? state.followed) {
  if (report.kind !== "compare") Object.assign(state, { picked: null, followed: front });
}

function togglePin(point) {
  if (point.isCurrent) return; // it stands beside the others anyway
  const others = state.pinned.filter((each) => each !== point);
  change(() => { state.pinned = others.length < state.pinned.length ? others : [...others, point]; });
}

function passes(point) {
  return [...state.filters].every(([name, { low, high }]) => {
    if (low === null && high === null) return true;
    const value = point.value(name);
    return value !== null && value >= (low ?? -Infinity) && value <= (high ?? Infinity);
  });
}

const weightsOf = (front) =>
  front.objectives.map(({ name, weight }) => state.weights.get(name) ?? weight);

// The distance from the best of the whole front, so that a filter moves only a point that it bars.
function imbalanceIn(front) {
  const given = weightsOf(front);
  const weights = given.some(Boolean) ? given : given.map(() => 1);
  const heaviest = Math.max(...weights);
  return (point) =>
    Math.hypot(...front.shortfalls.map((part, k) => (part[point.row] * weights[k]) / heaviest));
}

// The report's recommendation, until the reader moves a weight or filters it out.
function starOf(front, passing) {
  const reweighed = front.objectives.some(({ weight }, k) => weightsOf(front)[k] !== weight);
  if (!reweighed && passing.includes(front.leader)) return front.leader;
  return front.choices.length ? cheapest(passing, imbalanceIn(front)) : null;
}

function currentView() {
  const shown = fronts.filter((front) => state.shown.has(front));
  const layers = shown.map((front) => {
    const split = grouped(front.points, passes);
    const [passing, barred] = [split.get(true) ?? [], split.get(false) ?? []];
    const recommended = starOf(front, passing);
    return { front, passing, barred, recommended };
  });
  const recommended = layers.map((layer) => layer.recommended).filter(Boolean);
  const passing = layers.flatMap((layer) => layer.passing);
  const followed = recommended.find((point) => point.front === state.followed);
  const selected = state.picked ?? followed ?? recommended.find((point) => point.front.feasible)
    ?? recommended[0] ?? (shown[0] ?? fronts[0]).current;
  const all = everyPoint(shown);
  const framed = state.zoomed && passing.length ? passing : all;
  return { shown, layers, all, framed, passing, recommended, selected };
}

// Only the report's own recommendation keeps margins, so no other point takes its name.
function leadingWord(point) {
  if (!point.front.feasible) return "Closest";
  return point === point.front.leader ? "Recommended" : "Best for your weights and filters";
}

// `Recommended; Balanced`
const rolesText = (point, view) => distinct([
  ...(view.recommended.includes(point) || point === point.front.leader ? [leadingWord(point)] : []),
  ...point.choices.map((choice) => choice.label),
]).join("; ");
