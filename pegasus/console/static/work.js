// A piece of work, as it is saved, shared and filed. The formats are in docs/saved-work.md.
// In the page it is { kind, form, switches }. A form has only text, and no handswitch.

import { fixtures } from "./connection.js";

const [FORMAT, HAND_IN, VERSION] = ["pegasus work", "pegasus hand-in", 1];

/** For each source of running delays, the handswitches that it sets and those that it clears. */
export const DELAY_SOURCES = {
  random: { on: [], off: [2, 3] },
  fixed: { on: [2], off: [3] },
  tape: { on: [3], off: [] },
};

export const delaySource = (switches) =>
  switches.includes(3) ? "tape" : switches.includes(2) ? "fixed" : "random";

export const ALL_SWITCHES = Array.from({ length: 20 }, (_, number) => number);

export const sameForm = (a, b) => Object.keys({ ...a, ...b }).every((key) => a[key] === b[key]);

/** The files of the 1963 program in a form that are not as they were. */
export const changedFiles = (form) =>
  Object.fromEntries(
    Object.entries(form).filter(
      ([key, text]) => isFile(key) && text !== fixtures.blanks.changes[key],
    ),
  );

export const isFile = (field) => field.endsWith(".peg");

/** Whether a file of this name goes to the box of histograms or of delays, as in uploads.py. */
export const namesAList = (name) => /(histogram|delay)(?!.*timetable)/i.test(name);

export const exerciseOf = (form) => fixtures.exercises.find(({ name }) => name === form.exercise);

export const answerIn = (form) => form[exerciseOf(form)?.replaces || "source"];

/** What each kind of work is called. */
export const NOUNS = { job: "job", program: "program", changes: "changed program" };

/** From what was stored, or null if that is not sound. A missing field takes its default. */
export function toWork(kind, stored) {
  if (!(Object.hasOwn(fixtures.blanks, kind) && stored && typeof stored === "object")) return null;
  const fields = Object.entries(fixtures.blanks[kind]).map(([key, it]) => [key, stored[key] ?? it]);
  const listed = stored.switches ?? "";
  if (![listed, ...fields.map(([, text]) => text)].every((it) => typeof it === "string"))
    return null;
  const { on = [], off = [] } = DELAY_SOURCES[stored.delay_source] ?? {};
  const set = [...(listed.match(/\d+/g) ?? []).map(Number), ...on];
  const switches = ALL_SWITCHES.filter((number) => set.includes(number) && !off.includes(number));
  // Changes run on any timetable, with that timetable's handswitches.
  return { kind, form: Object.fromEntries(fields), ...(kind !== "changes" && { switches }) };
}

export function toStored({ kind, form: { exercise, ...form }, switches }) {
  const named = exercise && { exercise };
  if (kind === "changes") {
    const answer = exerciseOf({ exercise })?.replaces; // which is handed in, changed or not
    const files = { ...(answer && { [answer]: form[answer] }), ...changedFiles(form) };
    return { title: form.title, ...named, ...files };
  }
  return { ...form, ...named, switches: switches.join(" ") };
}

const filed = (work) => ({ kind: work.kind, form: toStored(work) });

const asJson = (format, rest) =>
  new Blob([JSON.stringify({ format, version: VERSION, ...rest }, null, 2), "\n"]);

export const toFile = (work) => asJson(FORMAT, filed(work));

export const toHandIn = (works) => asJson(HAND_IN, { answers: works.map(filed) });

export const isWorkFile = async (file) =>
  /^\s*\{/.test(await file.slice(0, 200).text()) &&
  new RegExp(`"format"\\s*:\\s*"(${FORMAT}|${HAND_IN})"`).test(await file.text());

/** Gives one piece of work, or a hand-in's list of them. Throws an error that gives the cause. */
export async function fromFile(file) {
  const whole = await new Response(file).json().catch(() => ({}));
  if (whole.version > VERSION) throw new Error("it was saved by a later version of this page");
  const isHandIn = whole.format === HAND_IN;
  const works = (isHandIn ? [whole.answers].flat() : [whole]).map(
    (each) => whole.version === VERSION && toWork(each?.kind, each?.form),
  );
  if (!works.every(Boolean)) throw new Error("it is saved work, but is damaged or cut short");
  return isHandIn ? works : works[0];
}
