// Handing in: all of a student's own answers as one file, and opening such a file again.

import { fixtures } from "./connection.js";
import { byId, element, save, setText } from "./dom.js";
import { forms } from "./forms.js";
import { FROM_A_LINK, savedAt } from "./piece.js";
import { listWork, saveWork } from "./saved.js";
import { go } from "./views.js";
import { answerIn, exerciseOf, toHandIn, toStored, toWork } from "./work.js";

const [dialog, saveButton] = [byId("hand-in-choice"), byId("hand-in-save")];

const kindFor = (exercise) => (exercise.replaces ? "changes" : "program");
const isLinked = ({ origin }) => origin === FROM_A_LINK;

/** The pieces that answer an exercise, the latest first. One that could not be saved counts too. */
function piecesFor(exercise) {
  const { piece, work, kind } = forms[kindFor(exercise)];
  const unsaved = piece.failed ? [{ form: toStored(work), origin: piece.origin }] : [];
  return [...unsaved, ...listWork(kind)].filter(
    ({ form }) => form.exercise === exercise.name && toWork(kind, form),
  );
}

/** One for each different text, but for the start. What came in a link may be someone else's. */
function answersTo(exercise) {
  const pieces = piecesFor(exercise).sort((a, b) => isLinked(a) - isLinked(b));
  const texts = pieces.map(({ form }) => answerIn(toWork(kindFor(exercise), form).form));
  return pieces
    .filter((_, at) => texts.indexOf(texts[at]) === at && texts[at] !== exercise.start)
    .map((piece) => ({ exercise, piece }));
}

function choice({ exercise, piece }) {
  const isOwn = !isLinked(piece);
  const box = Object.assign(element("input", { type: "checkbox" }), { checked: isOwn });
  const about = [
    ...(piece.origin && piece.origin !== "the course" ? [`from ${piece.origin}`] : []),
    ...(piece.saved ? [savedAt(piece)] : []),
  ].join(", ");
  const caution = isOwn ? "" : ". Tick it only if it is your own.";
  return element("label", {}, box, exercise.title, element("small", {}, about + caution));
}

byId("hand-in").onclick = () => {
  const answers = fixtures.exercises.flatMap(answersTo);
  const choices = answers.map(choice);
  const ticked = () => answers.filter((_, at) => choices[at].control.checked);
  byId("hand-in-answers").replaceChildren(...choices);
  setText(
    byId("hand-in-note"),
    answers.length
      ? "These go into one file, for you to upload. Where an exercise has several, the best counts."
      : "There is nothing to hand in yet. Choose an exercise, and write an answer.",
  );
  dialog.onchange = () => {
    saveButton.disabled = !ticked().length;
  };
  dialog.onchange();
  saveButton.onclick = () => {
    const works = ticked().map(({ exercise, piece }) => toWork(kindFor(exercise), piece.form));
    save(toHandIn(works), "hand-in.pegasus.json");
  };
  dialog.showModal();
};

/** Keeps each answer beside the work that is here, and gives a sentence that says so. */
export async function openHandIn(works, name) {
  const items = works.toReversed().map((work) => {
    const exercise = exerciseOf(work.form);
    const isSame = ({ form }) => answerIn(toWork(work.kind, form).form) === answerIn(work.form);
    const here =
      exercise && piecesFor(exercise).find((it) => it.key && !isLinked(it) && isSame(it));
    return [work, here || saveWork(work.kind, toStored(work), "a hand-in")];
  });
  // An exercise opens with what its form holds, so that must not be an older answer.
  for (const form of Object.values(forms)) {
    const isOpen = ([{ kind, form: it }]) =>
      kind === form.kind && it.exercise === form.values.exercise;
    const [work, item] = items.findLast(isOpen) ?? [];
    if (item) await form.open(work, { item });
  }
  go("course");
  const answers = `${works.length} answer${works.length === 1 ? "" : "s"}`;
  if (!items.every(([, item]) => item))
    return `“${name}” has ${answers}, but this browser's storage is full or switched off.`;
  return `“${name}” has been opened, with ${answers}. Any other work of yours is still under Open.`;
}
