// The report's fronts and their points. None of this changes.

const report = JSON.parse(byId("petopt-data").textContent);
const fronts = report.fronts;
const overlaid = report.kind !== "optimize";
const quantities = new Map(report.quantities.map((each) => [each.name, each]));

class Point {
  constructor(front, row, isCurrent) {
    Object.assign(this, { front, row, isCurrent });
    this.key = `${fronts.indexOf(front)}-${row}`;
    this.choices = front.choices.filter((choice) => choice.row === row);
    this.label = isCurrent ? "Current" : `Point ${row + 1}`;
    this.name = overlaid && !(isCurrent && report.kind === "compare")
      ? `${front.name}: ${this.label}`
      : this.label;
  }

  // By its own line's name. Null where there is no such value.
  own(name) {
    return this.front.columns[name]?.[this.row] ?? null;
  }

  // By the name in the charts, for which another line may have a stand-in.
  value(name) {
    return this.own(this.front.standIns[name] ?? name);
  }

  marked(setting, mark) {
    return this.front.marks[setting]?.[mark].includes(this.row) ?? false;
  }

  get missesLimits() {
    return this.front.limits.some((limit) => limit.standings[this.row] === "missed");
  }
}

for (const front of fronts) {
  const rows = front.columns[front.settings[0]];
  front.points = rows.map((_, row) => new Point(front, row, row === rows.length - 1));
  front.current = front.points.pop();
}

const settingNames = distinct(fronts.flatMap((front) => front.settings));

// The predictions that matter most, under the names in the charts.
const headlineNames = distinct(fronts.flatMap((front) => {
  const standingIn = Object.values(front.standIns);
  return front.headline.filter((name) => !standingIn.includes(name));
}));

const extents = new Map();

// The least and the greatest value of a quantity in the whole report, current operation included.
function extent(name) {
  if (!extents.has(name)) {
    const values = fronts
      .flatMap((front) => [...front.points, front.current].map((point) => point.value(name)))
      .filter((value) => value !== null)
      .sort((a, b) => a - b);
    extents.set(name, [values[0] ?? 0, values[values.length - 1] ?? 0]);
  }
  return extents.get(name);
}

const varies = (name) => extent(name)[0] < extent(name)[1];

// `Mn`; with its place where one of the others is of the same kind.
function shortTitle(name, others) {
  const { kind, title } = quantities.get(name);
  const alike = others.some((other) => other !== name && quantities.get(other).kind === kind);
  return alike || settingNames.includes(name) ? title : kind;
}

function shortLabel(name, others) {
  const { unit } = quantities.get(name);
  return shortTitle(name, others) + (unit ? ` (${unit})` : "");
}

// The values at which the fronts' limits cut a quantity.
const limitValues = (name, among) => distinct(among.flatMap((front) => front.limits
  .filter((limit) => limit.name === (front.standIns[name] ?? name))
  .map((limit) => limit.value)));

function quantityOptions(selected) {
  const option = ({ name, title }) =>
    html("option", { value: name, selected: name === selected ? "" : null }, title);
  return [...grouped(report.quantities, (each) => each.place)]
    .map(([place, members]) => html("optgroup", { label: place }, members.map(option)));
}
