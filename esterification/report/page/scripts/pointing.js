// What all charts do alike under the pointer and the keyboard.

const hoverListeners = [];
let pointer = { clientX: 0, clientY: 0 };

function placeTip() {
  const tip = byId("tip");
  if (tip.hidden) return;
  const left = Math.min(pointer.clientX + 14, window.innerWidth - tip.offsetWidth - 20);
  const top = Math.min(pointer.clientY + 14, window.innerHeight - tip.offsetHeight - 4);
  Object.assign(tip.style, { left: `${left}px`, top: `${top}px` });
}

// Null ends the hover. `names` are the quantities to tell.
function hover(point, names = state.axes) {
  const tip = byId("tip");
  tip.hidden = !point;
  if (point) {
    const lines = distinct(names).map((name) =>
      html("div", {}, `${shortLabel(name, names)}: ${valueText(name, point.value(name))}`));
    const choices = point.choices.map((choice) => choice.label);
    refill(tip, html("div", { class: "strong" }, [point.name, ...choices].join("; ")), lines);
    placeTip();
  }
  for (const listener of hoverListeners) listener(point);
}

document.addEventListener("pointermove", (event) => {
  pointer = event;
  placeTip();
}, true);

// Left and right step through the passing points by one quantity, up and down by another.
function stepOnArrows(chart, acrossAndUp) {
  chart.addEventListener("keydown", (event) => {
    const [across, up] = acrossAndUp();
    const moves = {
      ArrowRight: [across, 1], ArrowLeft: [across, -1], ArrowUp: [up, 1], ArrowDown: [up, -1],
    };
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const { passing, selected } = currentView();
    if (event.key === "Enter") togglePin(selected);
    if (!moves[event.key]) return;
    event.preventDefault();
    const [name, step] = moves[event.key];
    const row = distinct([...passing, selected]).sort((a, b) => a.value(name) - b.value(name));
    pick(row[row.indexOf(selected) + step] ?? selected);
  });
}

// A dragged range, widened to the decimals that the quantity is shown with.
function draggedRange(name, ends) {
  const scale = 10 ** quantities.get(name).decimals;
  return {
    low: Math.floor(Math.min(...ends) * scale) / scale,
    high: Math.ceil(Math.max(...ends) * scale) / scale,
  };
}
