// Talking to petopt, which holds everything. The page only shows it.

// What petopt would not do: `faults` in general, and `fields` by the key of a field.
export class Refusal extends Error {
  constructor({ faults = [], fields = {} }) {
    super(faults.join(" "));
    Object.assign(this, { faults, fields });
  }
}

const STOPPED = "petopt does not answer. If its window was closed, start petopt again.";

async function request(path, options) {
  const answer = await fetch(`/api/${path}`, options).catch(() => null);
  if (!answer) throw new Refusal({ faults: [STOPPED] });
  if (answer.ok) return answer;
  const isJson = answer.headers.get("content-type") === "application/json";
  throw new Refusal(isJson ? await answer.json() : { faults: [await answer.text()] });
}

export const get = async (path) => (await request(path)).json();

export async function post(path, content = {}) {
  const headers = { "Content-Type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(content) })).json();
}

// A browser drops an upload that is refused half-way, and with it the reason. So it is checked here too.
export async function upload(purpose, file, mostMegabytes) {
  if (file.size > mostMegabytes * 1e6) {
    throw new Refusal({ faults: [`${file.name} is too large: at most ${mostMegabytes} MB.`] });
  }
  const body = await file.slice(0, 1).arrayBuffer().then(() => file, () => null);
  if (!body) throw new Refusal({ faults: [`${file.name} cannot be read. Choose files, not a folder.`] });
  await request(`uploads/${purpose}?name=${encodeURIComponent(file.name)}`, { method: "POST", body });
}

export async function download(what) {
  const answer = await request(`downloads/${what}`);
  const name = decodeURIComponent(answer.headers.get("content-disposition").split("''")[1]);
  const address = URL.createObjectURL(await answer.blob());
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
  return name;
}

let lastInLine = Promise.resolve();

// Runs `task` after all that was asked before, so that answers never overtake each other.
export function inTurn(task) {
  const done = lastInLine.then(task);
  lastInLine = done.catch(() => {});
  return done;
}

// A function that runs `task` in turn, and only once for all the calls made while it waited.
export function coalesced(task) {
  let waiting = null;
  return () => (waiting ??= inTurn(() => {
    waiting = null;
    return task();
  }));
}
