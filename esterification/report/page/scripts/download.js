// Points as a table for `petopt simulate --points`.

// Excel runs a field that looks like a formula, unless an apostrophe comes first.
function csvField(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^ *[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// The points must be of one line.
function pointsCsv(points, view) {
  const names = distinct([...points[0].front.settings, ...points.flatMap((point) => point.front.headline)]);
  const owner = { study: ["case"], compare: ["algorithm"] }[report.kind] ?? [];
  const rows = points.map((point) => [
    ...owner.map(() => point.front.name),
    point.label,
    rolesText(point, view),
    ...names.map((name) => point.unconverted(name)),
  ]);
  const text = [[...owner, "point", "choice", ...names], ...rows]
    .map((row) => `${row.map(csvField).join(",")}\r\n`).join("");
  // Excel needs the mark to read UTF-8.
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}

function save(name, type, text) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

function ownFileName() {
  const last = window.location.pathname.split("/").pop();
  const name = last.replace(/(%[0-9a-f]{2})+/gi, (coded) => new TextDecoder()
    .decode(Uint8Array.from(coded.split("%").slice(1), (byte) => parseInt(byte, 16))));
  if (!/\.html?$/i.test(name)) return "report.html";
  return /^[\w.-]+$/.test(name) ? name : `"${name}"`;
}

// A table holds only settings, so cases with other equipment or constants get a table of their
// own, and the scenario to simulate it with.
function downloadBars(points, view, stem) {
  const lines = grouped(points, (point) => point.front.line);
  return [...lines].map(([line, members]) => {
    const scenario = line ? `line-${line + 1}.json` : ownFileName();
    const file = line ? `${stem}-line-${line + 1}.csv` : `${stem}.csv`;
    const count = members.length === 1 ? "this point" : `these ${digits(members.length, 0)} points`;
    const whose = distinct(members.map((point) => point.front.name)).join(", ");
    return html("div", { class: "bar" },
      button({
        class: "primary",
        "data-key": file,
        click: () => save(file, "text/csv", pointsCsv(members, view)),
      }, lines.size > 1 ? `Download the points of ${whose}` : `Download ${count}`),
      line > 0 && button({
        "data-key": scenario,
        click: () => save(scenario, "application/json", JSON.stringify(report.otherLines[line - 1])),
      }, `Download their line, ${scenario}`),
      // Inside the app there is no terminal.
      window.parent === window && html("span", { class: "muted" }, "For a workbook, run ",
        html("code", {}, `${report.command} simulate ${scenario} --points ${file}`)));
  });
}
