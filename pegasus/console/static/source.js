// The source listing, which follows the present order. A line's number sets a breakpoint.

import { command, report, state, watch } from "./connection.js";
import { byId, element, keepInView, option } from "./dom.js";

const [listing, chooser] = [byId("source"), byId("file")];
let shown = null; // which file
// The moment at which the reader turned elsewhere. The listing stays as they left it until the
// machine moves. A file chosen during a run stays until the run stops.
let leftAt = null;
let chosenInRun = false;

function row([text, isOrder], index) {
  const line = index + 1;
  const number = isOrder
    ? element(
        "button",
        {
          type: "button",
          class: "number",
          "aria-label": `Breakpoint at line ${line}`,
          tabindex: -1,
        },
        line,
      )
    : element("span", { class: "number" }, line);
  if (isOrder) number.onclick = () => report(command("toggle_breakpoint", { file: shown, line }));
  // The source's wide margins would leave no room for its comments.
  const [, code, comment] = text.replace(/^ {6}| {3}(?= ;)/g, "").match(/^([^;]*)(.*)$/s);
  return element(
    "div",
    {},
    number,
    element("span", { class: "code" }, code),
    element("span", { class: "comment" }, comment),
  );
}

function show(file) {
  if (file !== shown) {
    const hadFocus = listing.contains(document.activeElement);
    shown = chooser.value = file;
    listing.replaceChildren(...state.source[file].lines.slice(0, 5000).map(row));
    listing.scrollTop = 0;
    if (hadFocus) chooser.focus();
  }
  const rows = [...listing.children];
  const here = state.line?.[0] === file ? rows[state.line[1] - 1] : null;
  const breaks = state.breakpoints.filter((at) => at?.[0] === file).map((at) => at[1]);
  // The listing is one stop for Tab, and the arrow keys move within it.
  const entry = here?.querySelector("button") ?? listing.querySelector("button");
  for (const [index, each] of rows.entries()) {
    each.classList.toggle("here", each === here);
    if (each.firstChild.tagName !== "BUTTON") continue;
    each.firstChild.ariaPressed = breaks.includes(index + 1);
    each.firstChild.tabIndex = each.firstChild === entry ? 0 : -1;
  }
  return here;
}

listing.onkeydown = (event) => {
  const move = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!move) return;
  const buttons = [...listing.querySelectorAll("button")];
  buttons[buttons.indexOf(event.target) + move]?.focus();
  event.preventDefault();
};

function stay() {
  leftAt = state.timeline.now;
}

chooser.onchange = () => {
  stay();
  chosenInRun = state.status.running;
  const here = show(Number(chooser.value));
  if (here) keepInView(here, listing);
};
for (const sign of ["wheel", "pointerdown", "keydown"]) {
  listing.addEventListener(sign, stay, { passive: true });
}

watch(["source"], ({ source }) => {
  chooser.replaceChildren(...source.map(({ name }, index) => option(index, name)));
  shown = leftAt = null;
});
watch(["source", "line", "timeline", "view", "pictures", "status"], () => {
  const { line, timeline, view, status } = state;
  chosenInRun &&= status.running;
  if (!chosenInRun && timeline.now !== leftAt) leftAt = null;
  if (view !== "classroom") return;
  const following = leftAt === null;
  const here = show((following ? line?.[0] : null) ?? shown ?? 0);
  if (here && following) keepInView(here, listing);
});
watch(["breakpoints"], () => shown === null || show(shown));
