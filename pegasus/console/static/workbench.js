// The workbench: one's own program, with its registers and its steps beside the source.

import { ask, command, report, state, update, watch } from "./connection.js";
import { byId, element, keepInView, setText } from "./dom.js";
import { forms } from "./forms.js";

const { program } = forms;
const [editor, store, wordsAs] = [program.editors[0], byId("store"), byId("words-as")];

// The registers

const row = (name) => element("div", {}, element("dt", {}, name), element("dd"));
const accumulators = Array.from({ length: 8 }, (_, x) => row(`X${x}`));
const overflow = row("Overflow");
byId("accumulators").append(...accumulators, overflow);
const words = Array.from({ length: 48 }, (_, n) => row(`${n >> 3}.${n & 7}`));
const blocks = Array.from({ length: 6 }, (_, u) =>
  element("dl", {}, ...words.slice(8 * u, 8 * u + 8)),
);
const empty = element("p", { class: "hint" });
store.append(...blocks, empty);

const NOTATIONS = {
  fractions: (value) => (value / 2 ** 38).toFixed(12),
  binary: (value) => BigInt.asUintN(39, BigInt(value)).toString(2).padStart(39, "0"),
};
const number = (value) => (NOTATIONS[wordsAs.value] ?? String)(value);

/** `half` is which of its orders comes next, if either does. */
function showWord(place, word, half) {
  const written = wordsAs.value === "written" && (word.written_as_orders || half !== null);
  const parts =
    written || wordsAs.value === "orders"
      ? word.orders.map((text, at) =>
          element("span", { class: at === half ? "order next" : "order" }, text),
        )
      : [number(word.value)];
  const was = word.was === null ? "" : element("small", {}, ` was ${number(word.was)}`);
  place.lastChild.replaceChildren(...parts, was);
  place.classList.toggle("changed", word.was !== null);
  place.title = `${word.value}, or as orders ${word.orders.join(" and ")}`;
}

function showRegisters({ workbench, ovr, view }) {
  if (view !== "program") return;
  const blank = { value: 0, orders: [], was: null };
  for (const [x, place] of accumulators.entries())
    showWord(place, workbench?.accumulators[x] ?? blank, null);
  setText(overflow.lastChild, workbench && ovr ? "set" : "clear");
  overflow.classList.toggle("changed", Boolean(workbench?.ovr_changed));

  const [all, next] = [workbench?.store ?? [], workbench?.next];
  for (const [n, word] of all.entries())
    showWord(words[n], word, n === next?.word ? next.half : null);
  const isUsed = (n) => n === next?.word || all[n]?.value || (all[n] && all[n].was !== null);
  for (const [u, block] of blocks.entries()) {
    block.hidden = !words.some((_, n) => n >> 3 === u && isUsed(n));
  }
  const zeros = blocks.flatMap((block, u) => (block.hidden ? `U${u}` : []));
  const note = zeros.length ? `All zero: ${zeros.join(", ")}.` : "";
  setText(empty, workbench ? note : "The words appear here when the program is loaded.");
  const shown = store.querySelector(".changed") ?? words[next?.word];
  if (shown) keepInView(shown, store);
}
watch(["workbench", "ovr", "view"], showRegisters);
wordsAs.onchange = () => showRegisters(state);

// The next order

watch(["workbench", "line", "order", "timeline", "status", "edits", "view"], () => {
  const { workbench, line, order, timeline, status, view } = state;
  if (view !== "program") return;
  const stale = !(program.isLoaded && workbench);
  editor.pointAt(program.isLoaded && line?.[0] === 0 && !workbench?.ended ? line[1] : 0);
  byId("program-view").classList.toggle("stale", stale);
  byId("step-back").ariaDisabled = stale || timeline.now <= workbench.entered;
  byId("step").ariaDisabled = !stale && workbench.ended;
  const sentence = byId("next-order");
  sentence.ariaLive = status.running ? "off" : "polite";
  const lead = stale || workbench.ended || !workbench.readable ? "" : `Next: ${order.text}`;
  const unloaded =
    program.problems.firstError ||
    "This source is not in the machine. Press Step to load it and stop at its first order, or RUN to run it.";
  const text = stale ? unloaded : workbench.sentence;
  if (sentence.textContent !== `${lead} ${text}`)
    sentence.replaceChildren(element("b", {}, lead), " ", text);
});

byId("step").onclick = () => byId("step").ariaDisabled === "true" || byId("single-shot").click();
byId("step-back").onclick = () =>
  byId("step-back").ariaDisabled === "true" ||
  report(command("step", { unit: "order", back: true }));

// Breakpoints are marks in the editor, so they move with their lines. They go in with the program.

function toggleBreakpoint(line) {
  const old = editor.marked("breakpoint");
  const lines = old.includes(line) ? old.filter((each) => each !== line) : [...old, line];
  editor.mark("breakpoint", lines);
  if (!program.isLoaded) return;
  // If the machine's breakpoints come out as they were, no frame will put the marks right.
  report(command("set_breakpoints", { lines }))
    .then(() => ask("frame"))
    .then(({ breakpoints }) => breakpoints && update({ breakpoints }));
}

editor.onNumberClick(toggleBreakpoint);
byId("breakpoint").onclick = () => toggleBreakpoint(editor.cursorLine);
// The machine puts each on the first order at or after the line that was chosen.
watch(["breakpoints"], ({ breakpoints }) => {
  const lines = breakpoints.filter((at) => at?.[0] === 0).map(([, line]) => line);
  if (program.isLoaded) editor.mark("breakpoint", lines);
});

addEventListener("keydown", (event) => {
  if (state.view !== "program") return;
  if (event.key === "F8") byId(event.shiftKey ? "step-back" : "step").click();
  else if (event.key === "F9") byId("breakpoint").click();
  else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) program.load();
  else return;
  event.preventDefault();
});
