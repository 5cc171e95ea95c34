// The points that pass the filters, as a table to sort and page through.

const ROWS_A_PAGE = 12;

function inListOrder(view) {
  const { order } = state;
  if (order) {
    const rank = (point) => order.sign * (point.value(order.name) ?? order.sign * Number.MAX_VALUE);
    return [...view.passing].sort((a, b) => rank(a) - rank(b));
  }
  return view.layers.flatMap(({ front, passing }) => {
    const imbalance = imbalanceIn(front);
    return [...passing].sort((a, b) => imbalance(a) - imbalance(b));
  });
}

function startList() {
  let page = 0;
  const turn = (action) => change(() => { page = action(); });
  const sortBy = (order) => turn(() => {
    state.order = order;
    return 0;
  });
  byId("earlier").addEventListener("click", () => turn(() => page - 1));
  byId("later").addEventListener("click", () => turn(() => page + 1));
  byId("sort-by-weights").addEventListener("click", () => sortBy(null));

  const heading = (name, names) => {
    const sign = state.order?.name === name ? state.order.sign : 0;
    return html("th", { scope: "col", "aria-sort": { 1: "ascending", "-1": "descending" }[sign] ?? null },
      button({ class: "quiet", "data-key": name, click: () => sortBy({ name, sign: -sign || 1 }) },
        shortLabel(name, names)));
  };

  painters.push((view) => {
    const points = inListOrder(view);
    const names = distinct([...headlineNames, ...state.axes, ...state.filters.keys()]);
    const lastPage = Math.max(0, Math.ceil(points.length / ROWS_A_PAGE) - 1);
    page = Math.min(Math.max(page, 0), lastPage);
    const first = page * ROWS_A_PAGE;
    const rows = points.slice(first, first + ROWS_A_PAGE).map((point) => {
      const row = tableRow(
        [
          button({ class: "quiet", "data-key": point.key, click: () => pick(point) }, point.name),
          html("span", { class: "muted" }, ` ${rolesText(point, view)} `),
          point.missesLimits && html("span", { class: "warning" }, "misses the limits"),
        ],
        names.map((name) => html("td", {}, valueText(name, point.value(name)))),
        html("td", {}, html("input", {
          type: "checkbox",
          checked: state.pinned.includes(point) ? "" : null,
          "aria-label": `${point.name} is pinned`,
          "data-key": `pin ${point.key}`,
          change: () => togglePin(point),
        })));
      return filled(row, { "aria-current": point === view.selected }, []);
    });
    refill(byId("list-table"), table(["Point", ...names.map((name) => heading(name, names)), "Pin"], rows));
    byId("list-place").textContent = rows.length
      ? `${first + 1} to ${first + rows.length} of ${digits(points.length, 0)}`
      : "No point passes the filters.";
    byId("earlier").setAttribute("aria-disabled", page === 0);
    byId("later").setAttribute("aria-disabled", page === lastPage);
    byId("sort-by-weights").setAttribute("aria-disabled", !state.order);
    refill(byId("list-downloads"), downloadBars(points, view, "filtered"));
  });
}
