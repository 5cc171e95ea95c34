// The recommended and the pinned points side by side.

function comparedHeading(point, view) {
  const pinned = state.pinned.includes(point);
  return html("th", { scope: "col" },
    overlaid && html("small", {}, !(point.isCurrent && report.kind === "compare") && point.front.name),
    button({ class: "quiet strong", "data-key": `show ${point.key}`, click: () => pick(point) }, point.label),
    html("small", {}, [rolesText(point, view), pinned && "Pinned"].filter(Boolean).join("; ")),
    !point.isCurrent && button({
      class: "quiet screen",
      "data-key": `pin ${point.key}`,
      "aria-label": `${pinned ? "Unpin" : "Pin"} ${point.name}`,
      click: () => togglePin(point),
    }, pinned ? "Unpin" : "Pin"));
}

function comparedTable(current, points, view) {
  const all = [current, ...points];
  const row = (name, valueOf) => tableRow(quantities.get(name).label, all.map((point) => html("td", {},
    markedValue(point, name, valueOf(point)),
    point !== current
      && html("span", { class: "change" }, changeText(name, valueOf(point), valueOf(current))))));
  const settings = distinct(all.flatMap((point) => point.front.settings));
  const limitRows = distinct(all.flatMap((point) => point.front.limits.map((limit) => limit.text)))
    .map((text) => tableRow(text, all.map((point) => {
      const limit = point.front.limits.find((each) => each.text === text);
      const standing = limit?.standings[point.row];
      return html("td", { class: STANDING_STYLES[standing] ?? null },
        limit && marginText(limit.name, limit.margins[point.row]),
        limit && (point === current ? ` ${standing}` : html("span", { class: "change" }, standing)));
    })));
  return table(["", ...all.map((point) => comparedHeading(point, view))], [
    groupRow("Predictions, and their change", all.length + 1),
    headlineNames.map((name) => row(name, (point) => point.value(name))),
    groupRow("Set-points", all.length + 1),
    settings.map((name) => row(name, (point) => point.own(name))),
    limitRows.length > 0 && groupRow("Room left to each limit", all.length + 1),
    limitRows,
  ]);
}

function paintCompared(view) {
  const points = distinct([...view.recommended, ...state.pinned]);
  const { current } = fronts[0];
  // Paper cannot scroll, so there a long row of points is cut into several tables.
  const across = byId("compared").matches(".printing *") ? 5 : Infinity;
  const parts = grouped(points, (point) => Math.floor(points.indexOf(point) / across));
  refill(byId("compared-table"),
    !state.pinned.length && html("p", { class: "muted screen" }, "Pin points to add them here."),
    [...parts.values()].map((part) => comparedTable(current, part, view)),
    marksKey(points));
  refill(byId("downloads"), downloadBars(points, view, "points"));
}

const startCompared = () => painters.push(paintCompared);
