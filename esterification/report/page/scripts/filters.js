// The filters as typed numbers. A drag in a chart lands here too.

class FilterRow {
  constructor(name) {
    const { label, title } = quantities.get(name);
    this.name = name;
    [, this.typical] = extent(name, everyPoint(fronts));
    this.fields = { low: this.field("low", "at least"), high: this.field("high", "at most") };
    this.fault = html("p", { class: "warning", role: "alert", hidden: "" });
    const remove = () => {
      change(() => state.filters.delete(name));
      byId("filter-quantity").focus();
    };
    this.element = html("div", { class: "filter" },
      html("span", { class: "name" }, label),
      Object.values(this.fields),
      button({ class: "quiet screen", "aria-label": `Remove the filter on ${title}`, click: remove }, "×"),
      this.fault);
  }

  field(end, words) {
    const { name } = this;
    const field = html("input", {
      type: "text",
      inputmode: "decimal",
      placeholder: words,
      "aria-label": `${quantities.get(name).title} ${words}`,
      input: () => change(() => {
        const typed = typedNumber(field.value, this.typical);
        const unread = Number.isNaN(typed);
        field.setAttribute("aria-invalid", unread);
        state.filters.set(name, { ...state.filters.get(name), [end]: unread ? null : typed });
        follow();
      }),
      blur: () => change(() => {}), // the field then shows how its text was read
    });
    return field;
  }

  show(filter) {
    let unread = false;
    for (const [end, field] of Object.entries(this.fields)) {
      const invalid = field.getAttribute("aria-invalid") === "true" && filter[end] === null;
      const stale = !Object.is(typedNumber(field.value, this.typical), filter[end]);
      if (!invalid && (stale || document.activeElement !== field)) field.value = filter[end] ?? "";
      field.setAttribute("aria-invalid", invalid);
      unread ||= invalid;
    }
    const crossed = filter.low !== null && filter.high !== null && filter.low > filter.high;
    this.fault.hidden = !unread && !crossed;
    this.fault.textContent = unread
      ? "Type a plain number, without its unit. This one does not count."
      : "The lower end lies above the upper.";
  }
}

function startFilters() {
  const rows = new Map();
  const chooser = byId("filter-quantity");
  const rowFor = (name) => {
    if (!rows.has(name)) {
      rows.set(name, new FilterRow(name));
      byId("filter-rows").append(rows.get(name).element);
    }
    return rows.get(name);
  };
  chooser.append(...quantityOptions(headlineNames.find((name) => name.endsWith(".iv_dl_g"))));
  byId("add-filter").addEventListener("click", () => change(() => {
    const name = chooser.value;
    state.filters.set(name, state.filters.get(name) ?? { low: null, high: null });
    rowFor(name).fields.low.focus();
  }));
  byId("clear-filters").addEventListener("click", () => change(() => state.filters.clear()));

  painters.push((view) => {
    for (const [name, row] of rows) {
      if (state.filters.has(name)) continue;
      rows.delete(name);
      row.element.remove();
    }
    for (const [name, filter] of state.filters) rowFor(name).show(filter);
    const total = view.shown.reduce((sum, front) => sum + front.points.length, 0);
    const count = byId("count");
    const text = `Points that pass: ${digits(view.passing.length, 0)} of ${digits(total, 0)}`;
    if (count.textContent !== text) count.textContent = text;
    count.className = view.passing.length ? "muted" : "warning";
    byId("clear-filters").setAttribute("aria-disabled", !state.filters.size);
  });
}
