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

const kindHeading = (key) => quantities.get(`${fronts[0].stages[0]}.${key}`).heading;

function profileTable(point) {
  const rows = point.front.stages.map((stage) => {
    const names = report.stageKinds.map((key) => `${stage}.${key}`);
    return tableRow(quantities.get(names[0]).place,
      names.map((name) => html("td", {}, valueText(name, point.own(name)))));
  });
  return table([point.name, ...report.stageKinds.map(kindHeading)], rows);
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
