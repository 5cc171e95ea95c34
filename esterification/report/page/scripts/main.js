// Starts every part, and paints again when the window or the paper sets another size.

const pageClasses = document.documentElement.classList;
pageClasses.add("running");
const hasTradeOffs = overlaid || report.goals.length > 1;
pageClasses.toggle("one-answer", !hasTradeOffs);

// Text comes first, as its height decides the room that the charts have.
startLegend();
startWeights();
startFilters();
startDetail();
startCompared();
startList();
if (hasTradeOffs) {
  startSpace();
  startPairs();
  startParallel();
}
startProfile();
paint();

function layOutForPaper(printing) {
  pageClasses.toggle("printing", printing);
  paint();
}

window.addEventListener("resize", () => change(() => {}));
window.addEventListener("beforeprint", () => layOutForPaper(true));
window.addEventListener("afterprint", () => layOutForPaper(false));
byId("print").addEventListener("click", () => window.print());
