// Marking the answer in view, showing what came of it and what the tutor finds, and opening
// the case that it failed.

import { showPictures } from "./charts.js";
import { command, report, state, watch } from "./connection.js";
import { byId, element } from "./dom.js";
import { formInView, forms } from "./forms.js";
import { dismiss, tell } from "./messages.js";
import { listWork, remember } from "./saved.js";
import { go } from "./views.js";
import { answerIn, changedFiles, exerciseOf, toWork } from "./work.js";

const ORIGIN = "marking";
const result = byId("marked");
const close = element("button", { type: "button" }, "Close");
let [shown, closed, pointedOut] = ["", null, null];
let opened = ""; // the tape of the last case that was opened, which may be a drawn one

/** Whether the mark is of the answer that a form now holds. */
const isOf = (mark, { values }) =>
  mark.exercise === values.exercise && mark.source === answerIn(values);

const hasOtherChanges = ({ values }) =>
  Object.keys(changedFiles(values)).some((file) => file !== exerciseOf(values).replaces);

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

const editorOf = (form) => {
  const name = exerciseOf(form.values).replaces || "source";
  return form.editors.find(({ area }) => area.name === name);
};

function stepItem({ name, passed, points }) {
  const tick = element("b", { role: "img", "aria-label": passed ? "Passed" : "Not yet" });
  tick.append(passed ? "✓" : "✗");
  const earned = element("small", {}, `${passed ? points : 0} of ${points}`);
  return element("li", { class: passed ? "earned" : "" }, tick, name, earned);
}

/** The mended order is given only if it is asked for. */
function faultItem({ message, mend }) {
  const reveal = element("button", { type: "button" }, "Show the order");
  reveal.onclick = () => {
    reveal.replaceWith(` ${mend}`);
    result.focus();
  };
  return element("li", {}, message, mend ? reveal : "");
}

const listOf = (name, items) => (items.length ? element("ul", { class: name }, ...items) : "");

export function showMark(form) {
  const exercise = form && exerciseOf(form.values);
  const mark = exercise && state.mark?.exercise === exercise.name ? state.mark : null;
  const [current, done] = [mark && isOf(mark, form), mark && mark.passed !== null];
  const others = exercise && hasOtherChanges(form);
  const verdict = done && (mark.passed ? "✓ Passed" : "Not yet");
  const lines = [
    ...(mark?.lines ?? []),
    ...(done && others
      ? [`Only ${exercise.replaces} is marked, with the original of the rest.`]
      : []),
  ];
  byId("open-case").hidden = byId("explain").hidden = !mark?.case;
  byId("next-exercise").hidden = !(current && mark.passed);
  byId("mark").ariaDisabled = byId("explain").ariaDisabled = Boolean(mark?.busy);
  byId("searching").hidden = !(done && mark.busy);
  byId("search-progress").value = mark?.progress ?? 0;
  result.hidden = !mark || mark === closed;
  result.classList.toggle("passed", Boolean(current && mark.passed));
  const heading = verdict && (current ? `${verdict}. ${mark.points}` : "Before your last change:");
  const [steps, faults, advice] = [mark?.steps ?? [], mark?.faults ?? [], mark?.advice ?? []];
  const showing = JSON.stringify([heading, lines, steps, faults, advice]);
  if (showing === shown) return;
  shown = showing;
  result.replaceChildren(
    close,
    heading ? element("h2", {}, heading) : "",
    listOf("faults", [
      ...faults.map(faultItem),
      ...advice.map((message) => faultItem({ message })),
    ]),
    listOf("step-marks", steps.length > 1 ? steps.map(stepItem) : []),
    ...paragraphs(lines),
  );
  if (!current) return; // the editor's marks move with their lines
  result.scrollTop = 0;
  editorOf(form).mark(
    "blamed",
    faults.map(({ line }) => line),
  );
  // The lines around the first are brought into view too. An undo must not move the cursor there.
  for (const near of faults.length && mark !== pointedOut ? [4, -4, 0] : []) {
    editorOf(form).goToLine(faults[0].line + near);
  }
  pointedOut = mark;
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

function mark(explain) {
  closed = null;
  dismiss("opened case");
  showMark(formInView());
  const { values } = formInView();
  report(command("mark", { exercise: values.exercise, source: answerIn(values), explain }));
}

byId("mark").onclick = () => mark(false);
byId("explain").onclick = () => mark(true);
byId("stop-search").onclick = () => {
  report(command("stop"));
  byId("explain").focus();
};

byId("open-case").onclick = async () => {
  const [form, { case: failed, call, message, faults }] = [formInView(), state.mark];
  const { replaces, cases } = exerciseOf(form.values);
  // The tutor's line and its count of orders are of the program that was marked.
  const fault = isOf(state.mark, form) && !hasOtherChanges(form) && faults?.[0];
  const runToFault = (file) =>
    command("run_to_line", { file, line: fault.line, moment: fault.moment });
  if (replaces) {
    const job = toWork("job", { ...failed, title: "The case that failed" });
    const untouched = listWork("job").filter((it) => it.origin === ORIGIN && it.saved === it.made);
    if (!(await forms.job.open(job, { origin: ORIGIN }))) return;
    for (const item of untouched) forms.job.discard(item); // or earlier cases would fill the list
    if (!(await form.load())) return;
    showPictures("flowcharts");
    go("classroom");
    tell("opened case", fault ? `${message} ${fault.message}` : message);
    if (fault) runToFault(replaces);
    else command("run_to_file", { file: replaces, call });
  } else {
    const [{ data }, { switches }] = [form.values, toWork("program", failed)];
    const isTyped = data.trim() && !cases.some((each) => each.data === data) && data !== opened;
    if (!(await form.openInBox("data", failed.data, switches, "this case", isTyped))) return;
    opened = failed.data;
    if ((await form.load()) && fault) runToFault("source");
  }
};
