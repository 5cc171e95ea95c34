// What every screen has around it: the header, the state of calibration, messages and the job.

import { Refusal, download, get, inTurn, post } from "./server.js";
import { showFaults } from "./forms.js";

const POLL_MS = 250;
const COMPILING = "Compiling for this computer. It takes up to a minute, and only once.";

export const screens = {};
export let state = null;
let poll = null;

const screenName = () => (Object.hasOwn(screens, location.hash.slice(1)) ? location.hash.slice(1) : "flowsheet");

export function say(texts, style = "warning") {
  refill(byId("messages"), texts.length > 0 && html("div", { class: `message ${style}` },
    html("div", {}, texts.map((text) => html("p", {}, text))),
    button({ class: "quiet", click: () => say([]) }, "Close")));
}

export function showRefusal(error, container = byId("screen")) {
  if (!(error instanceof Refusal)) throw error;
  say([...error.faults, ...showFaults(container, error.fields)]);
  container.querySelector("[aria-invalid=true]")?.focus();
}

function paintJob(job) {
  byId("job").hidden = !job?.busy;
  if (!job?.busy) return;
  const label = `${job.state === "cancelling" ? "Cancelling" : job.share === 1 ? "Finishing" : job.label}…`;
  const isMeasured = job.share !== null && job.share < 1;
  const text = job.compiling ? `${label} ${COMPILING}` : label;
  if (byId("job-label").textContent !== text) byId("job-label").textContent = text;
  if (isMeasured) byId("job-progress").value = job.share;
  else byId("job-progress").removeAttribute("value");
  byId("job-share").textContent = isMeasured ? `${Math.floor(100 * job.share)} %` : "";
  byId("cancel").hidden = job.screen === "flowsheet";
}

function reportEnd(job) {
  if (job.state === "failed") say(job.faults);
  else if (job.state === "cancelled") say(["Cancelled. Nothing was changed."], "good");
  else if (![screenName(), "flowsheet"].includes(job.screen)) {
    say([["The result is ready. ", html("a", { href: `#${job.screen}` }, "Show it")]], "good");
  }
}

export function paintState(fresh) {
  const ended = state?.job?.busy && !fresh.job.busy;
  state = fresh;
  document.title = `${state.name} – petopt`;
  byId("line-name").textContent = byId("line-name").title = state.name;
  byId("unsaved").hidden = !state.unsaved;
  byId("undo").hidden = !state.undo;
  byId("undo").title = `Undo: ${state.undo}`;
  byId("trust").className = state.trust.style;
  refill(byId("trust"), html("strong", {}, state.trust.word), " ", state.trust.text,
    state.pending && screenName() !== "setup"
      && [" ", html("a", { href: "#setup" }, "Line setup has changes that are not applied yet.")]);
  paintJob(state.job);
  clearTimeout(poll);
  if (state.job?.busy) poll = setTimeout(() => inTurn(() => get("state")).then(paintState, showRefusal), POLL_MS);
  if (ended) {
    reportEnd(state.job);
    if ([screenName(), "flowsheet"].includes(state.job.screen)) refresh().then(() => byId("screen").scrollTo(0, 0));
  }
}

async function paintScreen() {
  const name = screenName();
  const answer = await get(`screens/${name}`);
  for (const link of document.querySelectorAll("#top nav a")) {
    link.setAttribute("aria-current", link.hash === `#${name}` ? "page" : "false");
  }
  byId("screen").className = name;
  if (byId("screen").dataset.shown !== name) byId("screen").scrollTop = 0;
  if (answer.view) screens[name](byId("screen"), answer.view);
  else refill(byId("screen"), html("div", { class: "empty" },
    answer.faults?.map((text) => html("p", { class: "warning" }, text)) ?? "The line will appear here in a moment."));
  byId("screen").dataset.shown = answer.view ? name : "";
  paintState(answer.state);
}

export const refresh = () => inTurn(paintScreen).catch(showRefusal);

// Asks for a change, and shows what follows from it, on `screen` if one is named.
export async function act(action, content = {}, screen = null) {
  try {
    const answer = await inTurn(() => post(`actions/${action}`, content));
    say(answer.said, "good");
    if (screen && screen !== screenName()) history.pushState(null, "", `#${screen}`);
    if (answer.started) state.job = { busy: true }; // so that its end is noticed, however soon
    await refresh();
    return true;
  } catch (error) {
    showRefusal(error);
    return false;
  }
}

export function downloadButton(what, label = "Download workbook") {
  const control = button({ "data-key": what, click: async () => {
    if (control.ariaDisabled === "true") return;
    Object.assign(control, { ariaDisabled: "true", textContent: "Preparing…" });
    await inTurn(() => {}); // what was typed last belongs in it
    await download(what).catch(showRefusal);
    Object.assign(control, { ariaDisabled: "false", textContent: label });
  } }, label);
  return control;
}

export const notes = (items) => items.map(({ text, style }) => html("p", { class: style }, text));

export const staleNote = (result) => result.stale && html("p", { class: "warning" },
  "The line, its lab values or its constants have changed since this was found. Ask again.");

export function openDialog(title, ...content) {
  const dialog = byId("dialog");
  refill(dialog, html("h2", { id: "dialog-title" }, title), ...content,
    html("div", { class: "bar end" }, button({ "data-key": "close", click: () => dialog.close() }, "Cancel")));
  if (!dialog.open) dialog.showModal();
}

// Runs `action` if the user agrees. The focus starts on the harmless answer.
export function confirmThen(title, text, verb, action) {
  const agree = () => {
    byId("dialog").close();
    action();
  };
  openDialog(title, html("p", {}, text));
  const bar = byId("dialog").querySelector(".end");
  bar.prepend(button({ class: "primary", click: agree }, verb));
  bar.lastChild.focus();
}
