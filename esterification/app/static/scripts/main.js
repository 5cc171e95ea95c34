// Starts the page.

import { paintAdjust } from "./adjust.js";
import { addExports, paintCalibrate } from "./calibrate.js";
import { openFiles, startCommands } from "./commands.js";
import { paintFlowsheet } from "./flowsheet.js";
import { paintOptimize } from "./optimize.js";
import { paintSetup } from "./setup.js";
import { refresh, say, screens } from "./shell.js";

Object.assign(screens, {
  flowsheet: paintFlowsheet,
  adjust: paintAdjust,
  optimize: paintOptimize,
  calibrate: paintCalibrate,
  setup: paintSetup,
});

// The cookie holds the token now. In the address bar it would end up in screenshots.
history.replaceState(null, "", `/${location.hash}`);

window.addEventListener("hashchange", () => {
  say([]);
  refresh();
});

// Left to itself, the browser would leave the page to show a file that is dropped on it.
window.addEventListener("dragover", (event) => event.preventDefault());
window.addEventListener("drop", (event) => {
  const files = [...event.dataTransfer.files];
  if (!files.length) return;
  event.preventDefault();
  (location.hash === "#calibrate" && !byId("dialog").open ? addExports : openFiles)(files);
});

startCommands();
refresh();
