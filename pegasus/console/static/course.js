// The course: the list of exercises, and the task that stands beside an answer's editor.

import { ask, fixtures, watch } from "./connection.js";
import { byId, element, setText } from "./dom.js";
import { formInView, forms } from "./forms.js";
import { showMark } from "./marking.js";
import { tell } from "./messages.js";
import { listWork, recall } from "./saved.js";
import { go } from "./views.js";
import { exerciseOf, toWork } from "./work.js";

const { exercises } = fixtures;
const [card, text] = [byId("task"), byId("task-text")];
const scrolled = new Map(); // how far down each task has been read
let shown = ""; // the exercise whose task is in the card

async function openExercise(exercise, { afresh = false } = {}) {
  const { name, title, replaces, start, cases } = exercise;
  const form = replaces ? forms.changes : forms.program;
  const item = !afresh && listWork(form.kind).find(({ form }) => form.exercise === name);
  const begun = { ...cases[0], title, exercise: name, [replaces || "source"]: start };
  const saved = item && toWork(form.kind, item.form);
  const opened =
    (!afresh && form.values.exercise === name) ||
    (await form.open(
      saved || toWork(form.kind, begun),
      saved ? { item } : { origin: "the course" },
    ));
  if (!opened) return;
  byId("words-as").value = "written"; // a task's figures are in that
  go(form.view);
  if (!form.isLoaded) await form.load({ stay: true });
}

const ticks = exercises.map((exercise) => {
  const [tick, button] = [element("b"), element("button", { type: "button" }, exercise.title)];
  button.onclick = () => openExercise(exercise);
  byId("exercises").append(element("li", {}, button, element("code", {}, exercise.name), tick));
  return tick;
});

function showTicks() {
  const passed = exercises.map(({ name }) => recall(`passed ${name}`));
  for (const [at, tick] of ticks.entries()) setText(tick, passed[at] ? "✓ passed" : "");
  byId("all-passed").hidden = !passed.every(Boolean);
}
watch(["view"], showTicks);
addEventListener("storage", showTicks);

/** A heading that begins with "Hint" hides what follows it, up to the next heading. */
function foldHints(parts) {
  let hint = null;
  return parts.flatMap((part) => {
    if (/^H\d$/.test(part.tagName)) {
      hint = /^Hint/.test(part.textContent) && element("details");
      if (hint) hint.append(element("summary", {}, ...part.childNodes));
      return hint || part;
    }
    if (hint) hint.append(part);
    return hint ? [] : part;
  });
}

async function showTask(name) {
  shown = name;
  const exercise = exerciseOf({ exercise: name });
  const number = exercises.indexOf(exercise) + 1;
  setText(byId("task-title"), exercise ? `${number}. ${exercise.title}` : name);
  setText(byId("next-exercise"), number < exercises.length ? "Next exercise" : "To the list");
  text.replaceChildren();
  card.querySelector(".choices").hidden = !exercise;
  const { html, problems } = await ask(`task?${new URLSearchParams({ exercise: name })}`);
  if (name !== shown) return;
  if (problems) return setText(text, `The task cannot be shown: ${problems[0].cause}.`);
  const { body } = new DOMParser().parseFromString(html, "text/html");
  for (const link of body.querySelectorAll("a")) link.target = "_blank";
  text.replaceChildren(...foldHints([...body.children]));
  text.scrollTop = scrolled.get(name) ?? 0;
}

text.onscroll = () => text.firstChild && text.clientHeight && scrolled.set(shown, text.scrollTop);

let place = null; // the form that the card is in sight in
watch(["edits", "view", "mark"], () => {
  const form = formInView();
  const name = form?.values.exercise;
  for (const each of Object.values(forms)) {
    each.element.classList.toggle("with-task", each === form && Boolean(name));
  }
  card.hidden = !name;
  if (name && card.parentElement !== form.element) form.element.prepend(card);
  if (name && name !== shown) showTask(name);
  else if (name && place !== form) text.scrollTop = scrolled.get(name) ?? 0;
  place = name ? form : null;
  showMark(form);
});

const present = () => exerciseOf(formInView().values);

byId("start-again").onclick = async () => {
  await openExercise(present(), { afresh: true });
  tell("opened", "This is a fresh start. What you had written is in the list under Open.");
};
byId("next-exercise").onclick = () => {
  const next = exercises[exercises.indexOf(present()) + 1];
  return next ? openExercise(next) : go("course");
};
