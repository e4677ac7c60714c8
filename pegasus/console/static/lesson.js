// The classroom's table of words, its narration, and its steps.

import "./timeline.js";
import { command, report, watch } from "./connection.js";
import { byId, element, grouped, keepInView, setText } from "./dom.js";

const [table, story] = [byId("table"), byId("story")];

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

function showCallInHand() {
  const row = table.querySelector(".in-hand");
  if (row) keepInView(row, byId("table-frame"));
}

function showLastLine() {
  story.scrollTop = story.scrollHeight;
}

// A frame changes size with the window, the view, the pictures and the tour.
new ResizeObserver(showCallInHand).observe(byId("table-frame"));
new ResizeObserver(showLastLine).observe(story);

watch(["table", "search", "view"], ({ table: entries, search, railway, view }) => {
  if (view !== "classroom") return;
  while (table.rows.length > entries.length) table.deleteRow(-1);
  for (const [index, { cells, marked, name, train }] of entries.entries()) {
    const row = table.rows[index] ?? table.insertRow();
    const [inHand, waiting] = [index === search.row, search.waiting.includes(index)];
    const now = (waiting && "waits") || (inHand && (search.main ? "main" : "done")) || "";
    const first = entries[index - 1]?.train !== train;
    fill(row, [marked ? "● 1" : "○ 0", ...cells, now], {
      first,
      marked,
      waiting,
      "in-hand": inHand,
    });
    row.title = name;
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
    search?.summary,
    search?.waits.length && `Left waiting: train ${chain(search.waits)}.`,
  ];
  setText(byId("search"), sentences.filter(Boolean).join(" "));
  showCallInHand();
});

watch(["story", "search"], ({ story: lines, search }) => {
  const items = lines.map(([text, main]) => element("li", main ? { class: "main" } : {}, text));
  if (search?.looking_at) items.push(element("li", {}, search.looking_at));
  story.replaceChildren(...items);
  showLastLine();
});

for (const button of document.querySelectorAll("[data-unit]")) {
  const { unit } = button.dataset;
  button.onclick = () => report(command("step", { unit, back: "back" in button.dataset }));
  watch(["railway"], ({ railway }) => {
    button.disabled = unit === "call" && !railway;
  });
}
