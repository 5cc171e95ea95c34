// Open, Save, Undo, Cancel and Quit.

import { fileButton } from "./forms.js";
import { download, post, upload } from "./server.js";
import { act, confirmThen, openDialog, say, showRefusal, state } from "./shell.js";

const closeDialog = () => byId("dialog").close();

function unlessUnsaved(verb, action) {
  closeDialog();
  if (!state.unsaved && !state.pending) action();
  else confirmThen("Your changes are not saved", `“${state.name}” has changes that are in no file yet.`, verb, action);
}

// Sends the files that an action is to read.
export async function withDocuments(files, action, screen) {
  try {
    for (const file of files) await upload("documents", file, state.mostMegabytes.documents);
    await act(action, { names: files.map((file) => file.name) }, screen);
  } catch (error) {
    showRefusal(error);
  }
}

export const openFiles = (files) => unlessUnsaved("Open anyway", () => withDocuments(files, "open", "flowsheet"));

const choice = (title, text, click) =>
  button({ class: "choice", click }, html("strong", {}, title), html("span", { class: "muted" }, text));

function offerToOpen() {
  openDialog("Open a line",
    html("div", { class: "bar" }, fileButton({ class: "primary" }, "Choose a file…", openFiles),
      html("span", { class: "muted" }, "A scenario or a report, as a workbook, TOML, JSON or HTML.")),
    html("h3", {}, "Or start from an example"),
    state.examples.map(({ name, title }) => choice(title, "", () =>
      unlessUnsaved("Open anyway", () => act("open-example", { name }, "flowsheet")))));
}

async function saveCopy(extension) {
  closeDialog();
  try {
    const name = await download(`scenario.${extension}`);
    await act("saved");
    say([`${name} went to your browser's downloads.`], "good");
  } catch (error) {
    showRefusal(error);
  }
}

function offerToSave() {
  const replace = () => confirmThen(`Replace ${state.file}?`,
    "The file is written anew, without any sheets, comments or results of your own. Its present content is kept beside it, as a copy.",
    "Replace it", () => act("save", { replace: true }));
  openDialog("Save the line",
    html("p", {}, "Vessels, today's set-points, ranges, limits, lab values and the model's constants."),
    state.pending && html("p", { class: "warning" }, "Line setup has changes that are not applied. They are not saved."),
    state.trying && html("p", { class: "warning" },
      "Set-points that you are trying on the flowsheet are saved only after “Make this today's operation”."),
    state.file && choice(`Replace ${state.file}`, "The file that petopt was started with", replace),
    choice("Download as a workbook", "To open here again, or in Excel", () => saveCopy("xlsx")),
    choice("Download as TOML", "The same as a text file", () => saveCopy("toml")));
}

async function quit() {
  await post("actions/quit").catch(() => {});
  document.body.classList.add("stopped");
}

function offerToQuit() {
  if (state.unsaved || state.pending) unlessUnsaved("Quit anyway", quit);
  else confirmThen("Quit petopt?", "Results that you have not downloaded are not kept.", "Quit now", quit);
}

export function startCommands() {
  byId("open").addEventListener("click", offerToOpen);
  byId("save").addEventListener("click", offerToSave);
  byId("undo").addEventListener("click", () => act("undo"));
  byId("cancel").addEventListener("click", () => post("actions/cancel").catch(showRefusal));
  byId("quit").addEventListener("click", offerToQuit);
}
