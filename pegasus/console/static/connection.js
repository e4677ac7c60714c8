// The line to the machine. The page keeps none of the machine's state: it shows what it is sent.

import { byId, setText } from "./dom.js";
import { notify } from "./messages.js";
import { connect, request } from "./transport.js";

export const state = {};
const watchers = [];
let trouble = ""; // why the machine cannot be reached

/** Calls `draw` whenever one of these keys changes. */
export function watch(keys, draw) {
  watchers.push({ keys, draw });
}

/** The page's own keys, such as which view is open, go through here too. */
export function update(changes) {
  Object.assign(state, changes);
  if (!state.view) return; // the page is not yet put together
  for (const { keys, draw } of watchers) {
    if (keys.some((key) => key in changes)) draw(state);
  }
}

await new Promise((ready) =>
  connect({
    changes(changes) {
      notify("connection", "");
      trouble = "";
      update(changes);
      ready();
    },
    loading(text, fraction) {
      if (trouble) return; // one file has failed, while the others come on
      setText(byId("loading-text"), text);
      if (fraction) byId("loading-progress").value = fraction;
    },
    lost(why) {
      trouble = why;
      notify("connection", why);
      setText(byId("loading-text"), why);
    },
    failed(why) {
      trouble = why;
      dispatchEvent(new CustomEvent("cannot-start", { detail: why }));
    },
  }),
);

export const fixtures = await (await request("fixtures")).json();

const refusal = (cause) => ({ problems: [{ file: "", line: null, cause }] });

/** Gives the answer's JSON, or its `blob`. Whatever goes wrong, it gives `problems`. */
export async function ask(target, body) {
  const limit = fixtures.largest_upload;
  if (new Blob([body]).size > limit) return refusal(`that is over the limit of ${limit >> 20} MB`);
  let answer;
  try {
    const response = await request(target, body);
    if (!response.ok) return refusal(await response.text());
    const isJson = response.headers.get("Content-Type") === "application/json";
    answer = isJson ? await response.json() : { blob: await response.blob() };
  } catch {
    return refusal(trouble || "The emulator does not answer.");
  }
  // The frame that has these may be a moment yet, and a key may be pressed before it.
  if (answer.changes) update(answer.changes);
  return answer;
}

/** A chart, if there is one. */
export const file = async (target) => (await ask(target)).blob;

let last = Promise.resolve();
let stops = 0;

/** Commands go in the order given. But STOP goes ahead too, and cancels the steps that wait. */
export function command(name, values = {}) {
  const send = () => ask(`command/${name}`, JSON.stringify(values));
  if (name === "stop") {
    stops += 1;
    send();
  }
  const given = stops;
  last = last.then(() => (name === "step" && given !== stops ? {} : send()));
  return last;
}

/** Says why a request was refused, if it was. Gives whether it was met. */
export async function report(request, lead = "") {
  const { problems = [] } = await request;
  const said = lead + problems.map(({ cause }) => cause).join(". ");
  notify(
    "action",
    problems.length ? said.replace(/^./, (it) => it.toUpperCase()).replace(/\.?$/, ".") : "",
  );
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
