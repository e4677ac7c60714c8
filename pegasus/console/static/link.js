// The line to the machine. The page keeps none of the machine's state: it shows what it is sent.

import { byId, setText } from "./dom.js";

export const state = {};
export const fixtures = await (await fetch("fixtures")).json();

const watchers = [];
const OFFLINE = "The emulator does not answer. Is “pegasus console” still running?";

/** Calls `draw` whenever one of these keys changes. */
export function watch(keys, draw) {
  watchers.push({ keys, draw });
}

/** The page's own keys, such as which view is open, go through here too. */
export function update(changes) {
  Object.assign(state, changes);
  if (!state.status) return;
  for (const { keys, draw } of watchers) {
    if (keys.some((key) => key in changes)) draw(state);
  }
}

export const notify = (text) => setText(byId("notice"), text);

export function connect() {
  const socket = new WebSocket(`ws://${location.host}/frames`);
  socket.onmessage = (message) => {
    if (byId("notice").textContent === OFFLINE) notify("");
    update(JSON.parse(message.data));
  };
  socket.onclose = () => {
    notify(OFFLINE);
    setTimeout(connect, 1000);
  };
}

async function post(path, body) {
  const refused = (cause) => ({ problems: [{ file: "", line: null, cause }] });
  const limit = fixtures.largest_upload;
  if (new Blob([body]).size > limit) return refused(`that is over the limit of ${limit >> 20} MB`);
  try {
    const response = await fetch(path, { method: "POST", body });
    return response.ok ? await response.json() : refused(await response.text());
  } catch {
    return refused(OFFLINE);
  }
}

let last = Promise.resolve();
let stops = 0;

/** Commands go in the order given. But STOP goes ahead too, and cancels the steps that wait. */
export function command(name, values = {}) {
  const send = () => post(`command/${name}`, JSON.stringify(values));
  if (name === "stop") {
    stops += 1;
    send();
  }
  const given = stops;
  last = last.then(() => (name === "step" && given !== stops ? {} : send()));
  return last;
}

export const upload = (file, field) =>
  post(`upload?${new URLSearchParams({ name: file.name, field })}`, file);

/** For a request that has no form to show its problems in. */
export async function report(request) {
  const { problems = [] } = await request;
  const where = ({ file, line }) => (file ? `${file}${line ? `, line ${line}` : ""}: ` : "");
  const first = problems.length ? where(problems[0]) + problems[0].cause : "";
  notify(problems.length > 1 ? `${first} (and ${problems.length - 1} more)` : first);
  return !problems.length;
}

/** For a slider: while one value is on its way, only the latest of the rest is kept. */
export function latestOnly(name) {
  let waiting = null;
  const sender = async (values) => {
    waiting = values;
    if (sender.busy) return;
    sender.busy = true;
    while (waiting) {
      const next = waiting;
      waiting = null;
      await report(command(name, next));
    }
    sender.busy = false;
  };
  return sender;
}
