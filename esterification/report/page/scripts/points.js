// The report's fronts and their points. None of this changes.

const report = JSON.parse(byId("petopt-data").textContent);
const fronts = report.fronts;
const overlaid = report.kind !== "optimize";
const quantities = new Map(report.quantities.map((each) => [each.name, each]));

class Point {
  constructor(front, row, isCurrent) {
    Object.assign(this, { front, row, isCurrent });
    this.key = `${fronts.indexOf(front)}-${row}`;
    this.choices = front.choices.filter((choice) => choice.row === row && !choice.leads);
    this.label = isCurrent ? "Current" : `Point ${row + 1}`;
    this.name = overlaid && !(isCurrent && report.kind === "compare")
      ? `${front.name}: ${this.label}`
      : this.label;
  }

  // By its own line's name. Null where there is no such value.
  own(name) {
    return this.front.columns[name]?.[this.row] ?? null;
  }

  // The same in the quantity's own unit, whatever unit the user wrote.
  unconverted(name) {
    return this.front.unconverted[name]?.[this.row] ?? this.own(name);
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
  front.leader = front.points[front.choices.find((choice) => choice.leads)?.row] ?? null;
  front.choices = front.choices.filter((choice) => !choice.leads); // it has the star
}

const settingNames = distinct(fronts.flatMap((front) => front.settings));

// The predictions that matter most, under the names in the charts.
const headlineNames = distinct(fronts.flatMap((front) => {
  const standingIn = Object.values(front.standIns);
  return front.headline.filter((name) => !standingIn.includes(name));
}));

const everyPoint = (among) => among.flatMap((front) => [front.current, ...front.points]);

// The least and the greatest value of a quantity.
function extent(name, points) {
  let [least, most] = [Infinity, -Infinity];
  for (const point of points) {
    const value = point.value(name);
    if (value !== null) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return least <= most ? [least, most] : [0, 0];
}

// `Mn`; with its place where one of the others is of the same kind, and where it is not the product's.
function shortTitle(name, others) {
  const { kind, title, role } = quantities.get(name);
  const isKnown = report.goals.some((goal) => goal.name === name)
    || fronts.some((front) => name.startsWith(`${front.stages.slice(-1)}.`));
  if (!name.startsWith("line.") && !(role === "quality" && isKnown)) return title;
  const alike = others.some((other) => other !== name && quantities.get(other).kind === kind);
  return alike || settingNames.includes(name) ? title : kind[0].toUpperCase() + kind.slice(1);
}

function shortLabel(name, others) {
  const { unit } = quantities.get(name);
  return shortTitle(name, others) + (unit ? ` (${unit})` : "");
}

// The ends of an axis that holds these points, and their limits on it.
function scaleOf(name, points) {
  const [least, most] = extent(name, points);
  const reach = most - least || 10 ** -quantities.get(name).decimals;
  // A limit far from every point would squeeze them all into a corner.
  const limits = distinct(distinct(points.map((point) => point.front)).flatMap((front) => front.limits
    .filter((limit) => limit.name === (front.standIns[name] ?? name))
    .map((limit) => limit.value)
    .filter((value) => value >= least - reach / 2 && value <= most + reach / 2)));
  const room = least < most ? 0 : reach;
  return { least: Math.min(least - room, ...limits), most: Math.max(most + room, ...limits), limits };
}

function quantityOptions(selected) {
  const option = ({ name, title }) =>
    html("option", { value: name, selected: name === selected ? "" : null }, title);
  return [...grouped(report.quantities, (each) => each.place)]
    .map(([place, members]) => html("optgroup", { label: place }, members.map(option)));
}
