// A slider and a field for the weight of each objective.

function weightRow({ name, label, weight }, place, top) {
  const now = () => state.weights.get(name) ?? weight;
  const set = (value) => change(() => {
    state.weights.set(name, value);
    follow();
  });
  const slider = html("input", {
    type: "range", id: `weight-${place}`, min: 0, max: top, step: top > 20 ? 1 : 0.1,
    input: () => set(slider.valueAsNumber),
  });
  const field = html("input", {
    type: "text",
    inputmode: "decimal",
    "aria-label": `Weight of ${label}`,
    input: () => {
      const typed = typedNumber(field.value, 1);
      const usable = typed !== null && typed >= 0;
      field.setAttribute("aria-invalid", !usable);
      if (usable) set(typed);
    },
    blur: () => change(() => field.removeAttribute("aria-invalid")),
  });
  painters.push(() => {
    slider.value = now();
    if (document.activeElement !== field) field.value = now();
  });
  return html("div", { class: "weight" }, html("label", { for: slider.id }, label), slider, field);
}

function startWeights() {
  const top = Math.max(5, ...report.goals.map((goal) => Math.ceil(2 * goal.weight)));
  byId("weight-rows").append(...report.goals.map((goal, place) => weightRow(goal, place, top)));
  byId("reset-weights").addEventListener("click", () => change(() => {
    state.weights.clear();
    follow();
  }));
  painters.push((view) => {
    byId("no-weights").hidden = view.shown.every((front) => weightsOf(front).some(Boolean));
    byId("reset-weights").setAttribute("aria-disabled", !state.weights.size);
  });
}
