// Files that are chosen or dropped. The commands' readers read them, and all that they have to say
// or to ask is told. An answer opens the file afresh.

import { replaceFile } from "./changes.js";
import { ask, state } from "./connection.js";
import { byId } from "./dom.js";
import { formInView, forms } from "./forms.js";
import { openHandIn } from "./hand-in.js";
import { dismiss, isTold, tell } from "./messages.js";
import { QUESTIONS } from "./questions.js";
import { announceSwitches } from "./switches.js";
import { go } from "./views.js";
import {
  changedFiles,
  exerciseOf,
  fromFile,
  isFile,
  isWorkFile,
  namesAList,
  sameForm,
  toWork,
} from "./work.js";

// The boxes that go with a timetable or a program, and what a file is called in each.
const PARTS = { histograms: "a histogram list", delays: "a delay tape", data: "a data tape" };
const PLACES = { ...PARTS, source: "a program", reader: "tape" };

const called = (place) =>
  PLACES[place] ?? (isFile(place) ? "a file of the 1963 program" : `a ${place}`);

// The files last given. Each entry has `file`, the user's `choices` for it, and its `outcome`.
let batch = [];

function upload(file, { sheets = [], ...choices }) {
  const beside = formInView()?.loadsAs ?? (state.holds === "job" ? "job" : "program");
  const timetable = new Blob([forms.job.values.timetable]);
  const query = new URLSearchParams({ name: file.name, beside, skip: timetable.size, ...choices });
  for (const sheet of sheets) query.append("sheet", sheet);
  return ask(`upload?${query}`, new Blob([timetable, file]));
}

/** A timetable or a program begins a new piece, without the tapes that went with the last. */
function putInForm(form, box, text, name) {
  const notH3 = state.switches.filter((number) => number !== 3);
  const switches = { timetable: notH3, delays: [...notH3, 3] }[box] ?? state.switches;
  if (isFile(box)) return replaceFile(box, text, name);
  if (box in PARTS) return form.openInBox(box, text, switches, name);
  const emptied = Object.fromEntries(Object.keys(PARTS).map((part) => [part, ""]));
  const exercise = formInView() === form ? form.values.exercise : ""; // it answers the task in view
  const work = toWork(form.kind, {
    ...form.values,
    ...emptied,
    exercise,
    title: name,
    [box]: text,
  });
  return form.open({ ...work, switches }, { origin: "a file" });
}

/** The form shows what the snapshot was made from, which is in the machine already. */
async function followSnapshot(before, name) {
  for (const form of Object.values(forms).filter(({ hasEdits }) => hasEdits)) {
    const work = { ...form.inMachine, ...(form.work.switches && { switches: state.switches }) };
    const isSample = form.samples.some((sample) => sameForm(sample.form, work.form));
    await form.open(work, isSample ? {} : { origin: "a snapshot" });
  }
  announceSwitches(before, `Opening “${name}”`);
}

/** Opens only the job of a snapshot whose tapes hold an earlier release's guess at its text. */
async function openSnapshotsJob(file) {
  const { form } = (await new Response(file).json()).work;
  const [files, from] = [changedFiles(form), { origin: "a snapshot" }];
  if (Object.keys(files).length) await forms.changes.open(toWork("changes", files), from);
  if (!(await forms.job.open({ ...toWork("job", form), switches: state.switches }, from))) return;
  const advice = (await forms.job.load()) ? "" : " Settle it, and then open the snapshot again.";
  const cause = "its timetable no longer reads as it did";
  return [`Only the form of “${file.name}” has been opened, since ${cause}.${advice}`];
}

async function openWorkFile(file) {
  try {
    const work = await fromFile(file);
    if (Array.isArray(work)) return [await openHandIn(work, file.name)];
    if (await forms[work.kind].open(work, { origin: "a file" })) await forms[work.kind].load();
    return [];
  } catch ({ message }) {
    return [`“${file.name}” cannot be opened: ${message}.`];
  }
}

/** Gives the readers' answer and, if the file went into a form, that form before and after. */
async function openFile({ file, choices }) {
  const { switches } = state;
  const answered = isFile(file.name) && exerciseOf(formInView()?.values ?? {})?.replaces;
  const answer = await upload(file, { ...choices, box: choices.box || answered || "" });
  const { place, text, problems } = answer;
  const isOfJob = place === "snapshot" && problems?.some((it) => it.file in forms.job.values);
  if (problems) return isOfJob ? { message: await openSnapshotsJob(file) } : { answer };
  const form = Object.values(forms).find(({ values }) => place in values);
  if (!form) {
    if (place === "snapshot") await followSnapshot(switches, file.name);
    if (formInView() && !formInView().isLoaded) go("desk");
    return { answer, loaded: true };
  }
  const before = form.moment;
  if (!(await putInForm(form, place, text, file.name))) return {};
  const after = form.moment;
  const loaded = await form.load({ stay: place in PARTS && state.view === form.view });
  return { answer, loaded, form, before, after };
}

/** Whether its name may have sent a file to the wrong box. A data tape takes any text. */
const mayBeAstray = ({ isLoose, outcome: { answer, loaded } }) =>
  isLoose && answer.place !== "source" && (answer.place === "data" || !loaded);

/** The question that holds a file up, or else those whose answers may yet be changed. */
function questionsOf(entry) {
  const { choices, outcome } = entry;
  const { question, problems, others = [] } = outcome.answer;
  const asking = ({ option, choices: offered }) =>
    QUESTIONS[option]((it) => enqueue(() => reopen(entry, option, it)), choices[option], offered);
  entry.asked = question ?? entry.asked;
  if (question) return [asking(question)];
  const again = choices.encoding ? { option: "encoding" } : problems && entry.asked;
  const mayMove = mayBeAstray(entry) && others.length && !(choices.rows || choices.sheets);
  const boxes = mayMove && { option: "box", choices: others.map((box) => [box, called(box)]) };
  return [again, boxes].filter(Boolean).map(asking);
}

/** Gives what there is to tell of a file that has been tried. */
function messageOf(entry) {
  const { file, choices, outcome, isLoose } = entry;
  if (!outcome?.answer) return outcome?.message ?? [];
  const { answer, form, loaded } = outcome;
  const { place, problems, question, warnings = [] } = answer;
  const idle = place === "histograms" && state.switches.includes(1);
  const inDoubt = choices.encoding || mayBeAstray(entry) || (isLoose && place in PARTS);
  if (!(problems || warnings.length || idle || inDoubt || batch.length > 1)) return [];

  let text = `has been ${loaded ? "read" : "opened"} as ${place && called(place)}.`;
  if (problems) text = `cannot be opened${place ? ` as ${called(place)}` : ""}.`;
  if (question) text = "is not open yet.";
  if (question && entry !== batch.at(-1)) text += " The files that came with it wait for it.";
  if (idle && form) text += " H1 is set, so it is not used: clear H1.";
  const earlier = batch.slice(0, batch.indexOf(entry));
  const replaced = earlier.findLast((it) => it.outcome.form && it.outcome.answer.place === place);
  if (form && replaced) text += ` It takes the place of “${replaced.file.name}”.`;
  return [`“${file.name}” ${text}`, answer, ...questionsOf(entry)];
}

/** A list or a data tape comes after the work that it goes with. */
function rank({ file: { name }, choices: { box } }) {
  if (box) return box in PARTS ? 2 : 0;
  if (/\.(peg|json)$/i.test(name)) return 0;
  return namesAList(name) ? 2 : /\.bin$/i.test(name) ? 0 : 1;
}

const focusQuestion = (entry) =>
  isTold(`opened ${batch.indexOf(entry)}`)
    ?.querySelector(".question")
    ?.focus();

/** Opens the batch from this position on, as far as the first file that needs an answer. */
async function openFrom(start) {
  const { switches } = state;
  batch.push(...batch.splice(start).sort((a, b) => rank(a) - rank(b)));
  for (const entry of batch.slice(start)) {
    const isWork = await isWorkFile(entry.file);
    entry.outcome = isWork ? { message: await openWorkFile(entry.file) } : await openFile(entry);
    if (entry.outcome.answer?.question) break;
  }
  if (batch.length > 1) announceSwitches(switches, "Opening these files");
  dismiss("opened");
  for (const [at, message] of [...batch.map(messageOf).entries()].reverse()) {
    if (message.length) tell(`opened ${at}`, ...message);
  }
  focusQuestion(batch.find(({ outcome }) => outcome?.answer?.question));
}

/** Takes back a file and those that followed it, and opens them again with one more choice. */
async function reopen(entry, option, choice) {
  const start = batch.indexOf(entry);
  if (start < 0) return;
  for (const later of batch.slice(start).reverse()) {
    const { form, before, after } = later.outcome ?? {};
    await form?.takeBack(before, after);
    later.outcome = null;
  }
  entry.choices[option] = choice;
  await openFrom(start);
  if (document.activeElement === document.body) focusQuestion(entry);
  if (document.activeElement === document.body) byId("run").focus();
}

/** Turns the grid in the timetable's box into a list. A grid that is in no file is kept too. */
async function settleRows(rows) {
  const { job } = forms;
  const grid = job.values.timetable;
  const answer = await upload(new File([grid], "timetable"), { box: "timetable", rows });
  if (grid !== job.values.timetable) return;
  if (answer.problems) return tell("opened rows", `Its rows cannot be read as ${rows}.`, answer);
  const opened = batch.filter(({ outcome }) => outcome?.form === job);
  const entry = opened.findLast(({ outcome }) => outcome.answer.text === grid);
  const isAsOpened = entry && opened.at(-1).outcome.after.item === job.piece.item;
  if (isAsOpened) return reopen(entry, "rows", rows);
  dismiss("opened");
  if (!(await job.openInBox("timetable", answer.text, undefined, "a grid", !entry))) return;
  if (await job.load()) byId("run").focus();
  if (answer.warnings.length) tell("opened", "The grid is now a list, but take note.", answer);
}

let last = Promise.resolve();

/** Resolves once every file given so far has been opened, or has had its question asked. */
export const filesOpened = () => last;

function enqueue(task) {
  last = last.then(task).catch(({ message }) => tell("opened", `That cannot be read: ${message}`));
  return last;
}

/** With no `box`, or with several files, each goes where its name says. */
function openFiles(files, given = "") {
  const box = files.length > 1 ? "" : given;
  return enqueue(() => {
    batch = files.map((file) => ({ file, isLoose: !box, choices: { box } }));
    return openFrom(0);
  });
}

forms.job.element.addEventListener("rows", ({ detail }) => enqueue(() => settleRows(detail)));

for (const input of document.querySelectorAll("input[type=file]")) {
  input.onchange = async () => {
    if (input.files.length) await openFiles([...input.files], input.dataset.box);
    input.value = "";
  };
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  const box = event.target.closest?.(".numbered")?.querySelector("textarea").name;
  openFiles([...event.dataTransfer.files], box in PARTS || isFile(box ?? "") ? box : "");
});
