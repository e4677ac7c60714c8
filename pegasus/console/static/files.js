// Files that are chosen or dropped. The commands' readers say where each belongs, and all that they
// have to say of it is told.

import { replaceFile } from "./changes.js";
import { ask, fixtures, state } from "./connection.js";
import { element, option } from "./dom.js";
import { formInView, forms } from "./forms.js";
import { dismiss, tell } from "./messages.js";
import { announceSwitches } from "./switches.js";
import { go } from "./views.js";
import { exerciseOf, fromFile, isFile, isWorkFile, sameForm, toWork } from "./work.js";

// The boxes that go with a timetable or a program, and what a file is called in each.
const PARTS = { histograms: "a histogram list", delays: "a delay tape", data: "a data tape" };

function send(route, file, query = {}) {
  const beside = formInView()?.loadsAs ?? (state.holds === "job" ? "job" : "program");
  const timetable = new Blob([forms.job.values.timetable]);
  const all = new URLSearchParams({ name: file.name, beside, skip: timetable.size, ...query });
  return ask(`${route}?${all}`, new Blob([timetable, file]));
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

function encodingChooser(file, box, chosen, form) {
  const misread = form?.piece.item;
  const pages = Object.entries(fixtures.code_pages);
  const choices = pages.map(([page, name]) => option(page, `${name} (${page})`));
  const chooser = element("select", {}, option("", "the best guess"), ...choices);
  chooser.value = chosen;
  chooser.onchange = async () => {
    await openFiles([file], box, chooser.value);
    if (misread) form.discard(misread);
  };
  return element("label", {}, "Read it as ", chooser);
}

async function openWorkFile(file) {
  try {
    const work = await fromFile(file);
    if (await forms[work.kind].open(work, { origin: "a file" })) await forms[work.kind].load();
    return [];
  } catch ({ message }) {
    return [`“${file.name}” cannot be opened: ${message}.`];
  }
}

/** Gives what there is to tell of it. If it is one of several, `filled` has each box's file. */
async function openFile(file, box, encoding, filled) {
  if (await isWorkFile(file)) return openWorkFile(file);
  const before = state.switches;
  const answered = isFile(file.name) && exerciseOf(formInView()?.values ?? {})?.replaces;
  const answer = await send("upload", file, { box: box || answered || "", encoding });
  const { place, text, problems, warnings = [], has_code_page } = answer;
  const form = Object.values(forms).find(({ values }) => place in values);
  if (form) {
    if (!(await putInForm(form, place, text, file.name))) return [];
    await form.load({ stay: place in PARTS && state.view === form.view });
  } else if (!problems) {
    if (place === "snapshot") await followSnapshot(before, file.name);
    if (formInView() && !formInView().isLoaded) go("desk");
  }

  const idle = place === "histograms" && state.switches.includes(1);
  const guessed = place in PARTS && !box;
  if (!(problems || warnings.length || has_code_page || idle || guessed || filled)) return [];
  const what =
    PARTS[place] ??
    { source: "a program", reader: "tape" }[place] ??
    (isFile(place ?? "") ? "a file of the 1963 program" : `a ${place}`);
  const outcome = problems ? "cannot be opened." : `has been read as ${what}.`;
  let note = idle ? " H1 is set, so it is not used: clear H1." : "";
  if (form && filled?.has(place)) note += ` It takes the place of “${filled.get(place)}”.`;
  filled?.set(place, file.name);
  const choice = has_code_page && encodingChooser(file, box, encoding, form);
  return [`“${file.name}” ${outcome}${note}`, answer, choice || ""];
}

/** A list is read against its timetable, so that comes first, and what is doubtful last. */
async function inOrder(files) {
  const ranked = [];
  for (const file of files) {
    const { place, sure } = (await isWorkFile(file))
      ? { sure: true }
      : await send("identify", file);
    ranked.push([sure && !(place in PARTS) ? 0 : 1, file]);
  }
  return ranked.sort(([a], [b]) => a - b).map(([, file]) => file);
}

let last = Promise.resolve();

/** Resolves once every file given so far has been opened. */
export const filesOpened = () => last;

/** With no `box`, or with several files, each goes where it belongs. */
function openFiles(files, box = "", encoding = "") {
  const several = files.length > 1;
  const openAll = async () => {
    const [messages, filled, before] = [[], several ? new Map() : null, state.switches];
    for (const file of several ? await inOrder(files) : files) {
      messages.push(await openFile(file, several ? "" : box, encoding, filled));
    }
    if (several) announceSwitches(before, "Opening these files");
    dismiss("opened");
    for (const [at, message] of [...messages.entries()].reverse()) {
      if (message.length) tell(`opened ${at}`, ...message);
    }
  };
  last = last
    .then(openAll)
    .catch(({ message }) => tell("opened", `That cannot be read: ${message}`));
  return last;
}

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
