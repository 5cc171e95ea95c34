// How the melt changes from stage to stage, for the selected and the pinned points.

function profileLook(point, place) {
  if (point.isCurrent) return CURRENT_LOOK;
  return { shape: SHAPES[place % SHAPES.length], colour: report.palette[place % report.palette.length] };
}

function profileTrace(point, key, { shape, colour }) {
  const { stages } = point.front;
  let elapsed = 0;
  return {
    x: stages.map((stage) => (elapsed += point.own(`${stage}.residence_time_min`))),
    y: stages.map((stage) => point.own(`${stage}.${key}`)),
    mode: "lines+markers",
    hoverinfo: "skip",
    marker: { symbol: shape, color: colour, size: 8 },
    line: { color: colour, width: 1.5, dash: point.isCurrent ? "dash" : "solid" },
  };
}

const kindHeading = (key) => quantities.get(`${fronts[0].stages.slice(-1)}.${key}`).heading;

// A column for each stage. Where their units differ, each value has its own.
function profileTable(point) {
  const { stages } = point.front;
  const rows = report.stageKinds.map((key) => {
    const names = stages.map((stage) => `${stage}.${key}`);
    const known = names.filter((name) => point.own(name) !== null).map((name) => quantities.get(name));
    const mixed = distinct(known.map((each) => each.unit)).length > 1;
    const text = (name) => valueText(name, point.own(name)) + (mixed ? ` ${quantities.get(name).unit}` : "");
    return known.length > 0 && tableRow(mixed ? known[0].heading.replace(/ \(.*/, "") : known[0].heading,
      names.map((name) => html("td", {}, point.own(name) === null ? "–" : text(name))));
  });
  return table([point.name, ...stages.map((stage) => quantities.get(`${stage}.temperature_c`).place)], rows);
}

function startProfile() {
  const charts = report.profileKinds.map((key) => html("div", {
    class: "plot", role: "img", "aria-label": `${kindHeading(key)} at each stage's outlet`,
  }));
  byId("profile-charts").append(...charts);
  let drawn = "";
  painters.push(({ selected }) => {
    const points = distinct([selected, ...state.pinned, selected.front.current]);
    const wanted = [charts[0].clientWidth, ...points.map((point) => point.key)].join();
    if (wanted === drawn) return;
    drawn = wanted;
    const looks = points.map(profileLook);
    refill(byId("profile-legend"),
      points.map((point, k) => html("span", {}, markIcon(looks[k]), point.name)));
    refill(byId("profile-table"), profileTable(selected));
    report.profileKinds.forEach((key, place) => drawPlot(
      charts[place],
      points.map((point, k) => profileTrace(point, key, looks[k])),
      {
        xaxis: { ...plotAxis("Time in the line (min)"), nticks: 4, tickangle: 0, fixedrange: true },
        yaxis: { ...plotAxis(kindHeading(key)), fixedrange: true },
        margin: FLAT_MARGIN,
      },
    ));
  });
}
