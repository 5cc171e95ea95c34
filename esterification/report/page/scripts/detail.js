// The selected point beside current operation.

const STANDING_STYLES = { missed: "warning", binds: "good", met: null };
const OUT_OF_RANGE = "!! Outside the range that the model is meant for: an extrapolation.";
const SIGNS = { low: "▼", high: "▲", uncovered: "!", outOfRange: "!!" };

const marksOf = (point, name) => Object.keys(SIGNS).filter((mark) => point.marked(name, mark));

// A value with the marks that the workbook gives it.
function markedValue(point, name, value) {
  const marks = marksOf(point, name);
  const doubtful = marks.includes("uncovered") || marks.includes("outOfRange");
  const text = [...marks.map((mark) => SIGNS[mark]), valueText(name, value)].join(" ");
  return html("span", { class: doubtful ? "strong warning" : "strong" }, text);
}

function marksKey(points) {
  const marks = points.flatMap((point) => point.front.settings.flatMap((name) => marksOf(point, name)));
  const { bound, uncovered } = report.keys;
  const keys = { low: bound, high: bound, uncovered, outOfRange: OUT_OF_RANGE };
  return distinct(marks.map((mark) => keys[mark])).map((text) => html("p", { class: "muted" }, text));
}

function againstCurrent(title, point, groups, labelOf) {
  const current = point.front.current;
  const headings = point.isCurrent ? [title, "Current"] : [title, "Current", "This point", "Change"];
  const row = (name) => tableRow(labelOf(name),
    !point.isCurrent && html("td", {}, valueText(name, current.own(name))),
    html("td", {}, markedValue(point, name, point.own(name))),
    !point.isCurrent
      && html("td", { class: "muted" }, changeText(name, point.own(name), current.own(name))));
  return table(headings, [...groups].map(([place, names]) =>
    [place && groupRow(place, headings.length), ...names.map(row)]));
}

function limitsTable(point) {
  const { limits, headline } = point.front;
  const rows = limits.map(({ text, name, margins, standings }) => {
    const style = { class: STANDING_STYLES[standings[point.row]] };
    return tableRow(shortTitle(name, headline) + text.slice(quantities.get(name).title.length),
      html("td", style, marginText(name, margins[point.row])),
      html("td", style, standings[point.row]));
  });
  if (point.own("chance") !== null) {
    const chance = (label, name) => tableRow(label, html("td", { colspan: 2 }, percentText(point.own(name))));
    rows.push(chance("Chance of meeting all as settings wander", "chance"),
      chance("... at least, with 95 % confidence", "chance_at_least"));
  }
  return limits.length > 0 && table(["Limits", "Room", "Standing"], rows);
}

function rangeTables(point) {
  const { headline } = point.front;
  return Object.entries(report.ranges).map(([heading, ends]) => {
    const rows = headline
      .filter((name) => point.own(`${name}.${ends[0]}`) !== null)
      .map((name) => tableRow(shortLabel(name, headline),
        ends.map((end) => html("td", {}, valueText(name, point.own(`${name}.${end}`))))));
    return rows.length > 0 && table([heading, "From", "To"], rows);
  });
}

function pointWarnings(point, view) {
  const { front } = point;
  const nothingPasses = !view.passing.length && report.kind !== "compare";
  const warnings = [
    nothingPasses && "No point passes the filters, so none is recommended.",
    !nothingPasses && !point.isCurrent && !passes(point) && "This point does not pass the filters.",
    point.missesLimits && `${point.isCurrent ? "Current operation" : "This point"} misses the limits.`,
    !front.feasible && !point.isCurrent && !point.missesLimits
      && "This point does not meet the limits as often as the scenario asks.",
    front.feasible && !point.isCurrent && point.own("chance") !== null
      && point.own("chance") < front.probability
      && `It meets the limits less than ${percentText(front.probability)} of the time.`,
    report.kind === "compare" && !point.isCurrent
      && `Not rounded or polished. Use ${report.command} optimize to choose an operating point.`,
  ];
  return warnings.filter(Boolean).map((text) => html("p", { class: "warning" }, text));
}

function wanderNote(point) {
  const { current, probability, feasible } = point.front;
  if (current.own("chance") === null || point.own("chance") !== null) return null;
  return html("p", { class: "muted" },
    "The spread as settings wander was sampled for the chosen points only, not for this one.",
    probability && feasible
      && ` That it meets the limits ${percentText(probability)} of the time is the search's estimate.`);
}

function paintDetail(view) {
  const point = view.selected;
  const { headline, settings } = point.front;
  const title = byId("detail-title");
  const roles = rolesText(point, view);
  const text = point.isCurrent ? `${point.name} operation` : point.name;
  if (title.textContent !== text) title.textContent = text;
  byId("detail").dataset.row = point.isCurrent ? "" : point.row; // the app reads it
  byId("pin").textContent = state.pinned.includes(point) ? "Unpin" : "Pin";
  byId("pin").hidden = point.isCurrent;
  const places = grouped(settings, (name) => quantities.get(name).place);
  refill(byId("detail-body"),
    roles && html("p", { id: "roles" },
      view.recommended.includes(point) && [markIcon(starLook(point.front)), " "], roles),
    pointWarnings(point, view),
    againstCurrent("Predicted", point, [["", headline]], (name) => shortLabel(name, headline)),
    filled(againstCurrent("Set-points", point, places, (name) => quantities.get(name).heading),
      { id: "set-points" }, []),
    limitsTable(point),
    rangeTables(point),
    wanderNote(point),
    marksKey([point]));
}

function startDetail() {
  painters.push(paintDetail);
  byId("pin").addEventListener("click", () => togglePin(currentView().selected));
}
