// The classroom's table of words, its narration, and its steps.

import { command, latestOnly, report, watch } from "./connection.js";
import { byId, element, following, grouped, keepInView, setText } from "./dom.js";

const [table, story, timeline] = [byId("table"), byId("story"), byId("timeline")];

function fill(row, cells, classes) {
  for (const [column, text] of cells.entries()) {
    setText(row.cells[column] ?? row.insertCell(), String(text));
  }
  row.className = Object.keys(classes)
    .filter((name) => classes[name])
    .join(" ");
}

/** The table shows every wait, so a long chain can do without its middle. */
function chain(waits) {
  const links = waits.map(([train, preTrain]) => `${train} for ${preTrain}`);
  return (links.length > 5 ? [...links.slice(0, 2), "…", ...links.slice(-2)] : links).join(", ");
}

watch(["table", "search", "view"], ({ table: entries, search, railway, view }) => {
  if (view !== "classroom") return;
  while (table.rows.length > entries.length) table.deleteRow(-1);
  for (const [index, { cells, marked, name, train }] of entries.entries()) {
    const row = table.rows[index] ?? table.insertRow();
    const [inHand, waiting] = [index === search.row, search.waiting.includes(index)];
    const now = (waiting && "waits") || (inHand && "main") || "";
    const first = entries[index - 1]?.train !== train;
    fill(row, [marked ? "● 1" : "○ 0", ...cells, now], {
      first,
      marked,
      waiting,
      "in-hand": inHand,
    });
    row.title = name;
    if (inHand) keepInView(row, byId("table-frame"));
  }
  table.parentElement.classList.toggle(
    "named",
    entries.some(({ cells }) => /\D/.test(cells[0] + cells[1])),
  );
  const empty = railway
    ? "The timetable has not been read yet. Press RUN, or step forward by a box."
    : "This program has no timetable.";
  setText(byId("no-table"), empty);
  byId("no-table").hidden = entries.length > 0;

  const sentences = [
    search?.run && `Run ${grouped(search.run)}.`,
    search?.main && `The main train is ${search.main}.`,
    search?.waits.length && `Left waiting: train ${chain(search.waits)}.`,
  ];
  setText(byId("search"), sentences.filter(Boolean).join(" "));
});

watch(["story", "view"], (state) => {
  const items = state.story.map(([text, main]) =>
    element("li", main ? { class: "main" } : {}, text),
  );
  following(story, () => story.replaceChildren(...items));
});
watch(["view"], () => {
  story.scrollTop = story.scrollHeight;
});

for (const button of document.querySelectorAll("[data-unit]")) {
  const { unit } = button.dataset;
  button.onclick = () => report(command("step", { unit, back: "back" in button.dataset }));
  watch(["railway"], ({ railway }) => {
    button.disabled = unit === "call" && !railway;
  });
}

const goTo = latestOnly("go_to");
let held = false; // while it is being dragged, the machine follows it and not the other way round
timeline.oninput = () => goTo({ moment: timeline.valueAsNumber });
timeline.onpointerdown = () => {
  held = true;
};
addEventListener("pointerup", () => {
  held = false;
});

watch(["timeline"], ({ timeline: { first, now, furthest } }) => {
  [timeline.min, timeline.max] = [first, furthest];
  if (!(held || goTo.busy)) timeline.value = now;
  timeline.ariaValueText = `${grouped(now)} of ${grouped(furthest)} orders`;
});
