// Marking the answer in view, showing what came of it, and opening the case that it failed.

import { showPictures } from "./charts.js";
import { command, report, state, watch } from "./connection.js";
import { byId, element } from "./dom.js";
import { formInView, forms } from "./forms.js";
import { dismiss, tell } from "./messages.js";
import { listWork, remember } from "./saved.js";
import { go } from "./views.js";
import { changedFiles, exerciseOf, toWork } from "./work.js";

const ORIGIN = "marking";
const result = byId("marked");
const close = element("button", { type: "button" }, "Close");
let [shown, closed] = ["", null];

const answerIn = (values) => values[exerciseOf(values)?.replaces || "source"];

/** Whether the mark is of the answer that a form now holds. */
const isOf = (mark, { values }) =>
  mark.exercise === values.exercise && mark.source === answerIn(values);

/** Lines that are indented, or blank, are kept as they are. */
function paragraphs(lines) {
  const parts = [];
  for (const line of lines) {
    if (/^\S/.test(line)) parts.push(element("p", {}, line));
    else if (parts.at(-1)?.tagName === "PRE") parts.at(-1).append(`\n${line.slice(2)}`);
    else parts.push(element("pre", {}, line.slice(2)));
  }
  return parts;
}

export function showMark(form) {
  const exercise = form && exerciseOf(form.values);
  const mark = exercise && state.mark?.exercise === exercise.name ? state.mark : null;
  const [current, done] = [mark && isOf(mark, form), mark && mark.passed !== null];
  const others = Object.keys(changedFiles(form?.values ?? {})).some(
    (file) => file !== exercise?.replaces,
  );
  const verdict = done && (mark.passed ? "✓ Passed" : "Not yet");
  const lines = [
    ...(mark?.lines ?? []),
    ...(done && others
      ? [`Only ${exercise.replaces} is marked, with the original of the rest.`]
      : []),
  ];
  byId("open-case").hidden = !mark?.case;
  byId("next-exercise").hidden = !(current && mark.passed);
  byId("mark").ariaDisabled = Boolean(mark?.busy);
  result.hidden = !mark || mark === closed;
  result.classList.toggle("passed", Boolean(current && mark.passed));
  const heading = verdict && (current ? `${verdict}.` : "Before your last change:");
  if (JSON.stringify([heading, lines]) === shown) return;
  shown = JSON.stringify([heading, lines]);
  result.replaceChildren(close, heading ? element("h2", {}, heading) : "", ...paragraphs(lines));
}

watch(["mark"], ({ mark }) => {
  const isOurs = mark?.passed && Object.values(forms).some((form) => isOf(mark, form));
  if (isOurs) remember(`passed ${mark.exercise}`, "yes");
});

close.onclick = () => {
  closed = state.mark;
  showMark(formInView());
  byId("mark").focus();
};

byId("mark").onclick = () => {
  closed = null;
  dismiss("opened case");
  showMark(formInView());
  const { values } = formInView();
  report(command("mark", { exercise: values.exercise, source: answerIn(values) }));
};

byId("open-case").onclick = async () => {
  const [form, { case: failed, call, message }] = [formInView(), state.mark];
  const { replaces, cases } = exerciseOf(form.values);
  if (replaces) {
    const job = toWork("job", { ...failed, title: "The case that failed" });
    const untouched = listWork("job").filter((it) => it.origin === ORIGIN && it.saved === it.made);
    if (!(await forms.job.open(job, { origin: ORIGIN }))) return;
    for (const item of untouched) forms.job.discard(item); // or earlier cases would fill the list
    if (!(await form.load())) return;
    showPictures("flowcharts");
    go("classroom");
    tell("opened case", message);
    command("run_to_file", { file: replaces, call });
  } else {
    const [{ data }, { switches }] = [form.values, toWork("program", failed)];
    const isTyped = data.trim() && !cases.some((each) => each.data === data);
    if (await form.openInBox("data", failed.data, switches, "this case", isTyped)) form.load();
  }
};
