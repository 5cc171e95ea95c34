// The legend. It also selects the marked points, and switches fronts on and off.

function frontSwitch(front, view) {
  const layer = view.layers.find((each) => each.front === front);
  const toggle = (event) => change(() => {
    if (event.target.checked) state.shown.add(front);
    else state.shown.delete(front);
    if (state.picked?.front === front) state.picked = null;
  });
  const missed = !front.feasible || front.points.every((point) => point.missesLimits);
  return html("label", {},
    html("input", {
      type: "checkbox", checked: layer ? "" : null, "data-key": front.current.key, change: toggle,
    }),
    markIcon(frontLook(front)),
    front.name,
    layer && html("span", { class: "muted" }, `(${layer.passing.length})`),
    missed && html("span", { class: "warning" }, "misses the limits"));
}

function paintLegend(view) {
  const [front] = fronts;
  const entry = (look, text) => html("span", {}, markIcon(look), text);
  const picker = (look, text, click) => button({ "data-key": text, click }, markIcon(look), text);
  const recommends = fronts.some((each) => each.choices.length && each.feasible);
  const starWord = leadingWord(view.recommended.find((point) => point.front.feasible) ?? front.leader ?? front.points[0]);
  const limitIcon = svg("svg", { class: "mark", viewBox: "0 0 14 14", "aria-hidden": true },
    svg("path", { d: "M0,7h14", stroke: LIMIT_COLOUR, "stroke-width": 2, "stroke-dasharray": "5 3" }));
  refill(byId("legend"),
    overlaid ? fronts.map((each) => frontSwitch(each, view)) : entry(frontLook(front), front.name),
    picker(CURRENT_LOOK, "Current", () => pick(view.selected.front.current)),
    recommends && picker(RECOMMENDED_LOOK, starWord, () => change(follow)),
    !overlaid && front.choices.map((choice) =>
      picker(choiceLook(front, choice), choice.label, () => pick(front.points[choice.row]))),
    overlaid && view.shown.some((each) => !each.feasible) && entry(CLOSEST_LOOK, "Closest"),
    report.kind === "study" && entry({ shape: "circle", colour: FAINT, edged: true }, "Chosen"),
    entry(SELECTED_LOOK, "Selected"),
    state.pinned.length > 0 && entry(PINNED_LOOK, "Pinned"),
    view.shown.some((each) => each.limits.length) && html("span", {}, limitIcon, "Limit"));
}

const startLegend = () => painters.push(paintLegend);
