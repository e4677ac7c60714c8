// The two flowcharts. The boxes' words come from the debugger, and only their layout is here.

import { fixtures, watch } from "./connection.js";
import { byId, element, shape } from "./dom.js";

const [WIDTH, HEIGHT] = [116, 34];

// The middle of each box, and its width if that is not the usual one.
const BOXES = {
  from_the_top: [60, 42],
  examine: [196, 42, 104],
  unmarked: [334, 42, 104],
  seek_pre_train: [482, 42, 124],
  pre_train_found: [630, 42, 124],
  pre_train_arrived: [782, 42, 112],
  all_marked: [60, 102],
  pass_over: [196, 102, 104],
  must_wait: [630, 102, 156],
  departure_time: [54, 186, 104],
  compulsory: [198, 186, 124],
  provisional: [334, 186, 100],
  meeting: [524, 168, 172],
  crossing: [524, 206, 172],
  wait_until: [680, 186, 104],
  departure_known: [794, 186, 88],
  departure_exit: [786, 252, 104],
  running_delay: [640, 252],
  next_arrival: [490, 252],
  set_marker: [340, 252],
};

// Each arrow's path, and any answer that it stands for, with where to write it.
const ARROWS = [
  ["M118 42H144"],
  ["M248 42H282", "no", 263, 37],
  ["M386 42H420", "yes", 401, 37],
  ["M544 42H568"],
  ["M692 42H726", "yes", 707, 37],
  ["M334 25V13H782V25", "no", 346, 24],
  ["M180 59V85", "yes", 193, 75],
  ["M216 85V59"],
  ["M156 59V70H60V85", "no more words", 106, 81],
  ["M630 59V85", "no", 642, 75],
  ["M552 102H272V72H236V59", "go on from its first word", 410, 97],
  ["M106 186H136", "yes", 119, 181],
  ["M260 186H284"],
  ["M384 178H392V168H438", "meeting", 411, 163],
  ["M384 194H392V206H438", "crossing", 411, 218],
  ["M610 168H618V180H628"],
  ["M610 206H618V192H628"],
  ["M732 186H750"],
  ["M334 169V145H780V169", "none", 316, 164],
  ["M80 169V155H220V138H808V169", "no", 68, 165],
  ["M794 203V235"],
  ["M734 252H698", "yes", 718, 247],
  ["M582 252H548"],
  ["M432 252H398"],
  ["M786 269V281H340V269", "no", 798, 281],
  ["M282 252H252", "back to the Train Searching Routine", 142, 256],
];

function box(label, [x, y, width = WIDTH]) {
  const words = fixtures.boxes[label];
  const spaces = [...words.matchAll(/ /g)].map((match) => match.index);
  const middle = spaces.sort(
    (a, b) => Math.abs(2 * a - words.length) - Math.abs(2 * b - words.length),
  )[0];
  const lines = [words.slice(0, middle), words.slice(middle + 1)];
  const rx = words.endsWith("?") ? HEIGHT / 2 : 2; // a question has round ends
  return shape(
    "g",
    { "data-box": label },
    shape("rect", { x: x - width / 2, y: y - HEIGHT / 2, width, height: HEIGHT, rx }),
    ...lines.map((line, row) => shape("text", { x, y: y - 3 + 13 * row }, line)),
  );
}

const chart = byId("flowcharts");
const head = {
  id: "head",
  viewBox: "0 0 8 8",
  refX: 8,
  refY: 4,
  markerWidth: 5,
  markerHeight: 5,
  orient: "auto",
};
chart.append(
  shape("marker", head, shape("path", { d: "M0 0L8 4L0 8z" })),
  shape("text", { class: "heading", x: 2, y: 15 }, "Train Searching Routine"),
  shape("text", { class: "heading", x: 2, y: 146 }, "Departure Time Routine"),
  ...ARROWS.map(([d]) => shape("path", { class: "arrow", d })),
  ...ARROWS.filter(([, answer]) => answer).map(([, answer, x, y]) =>
    shape("text", { class: "answer", x, y }, answer),
  ),
  ...Object.entries(BOXES).map(([label, place]) => box(label, place)),
);

// A narrow screen has no room for the drawing, and lists the boxes instead.
for (const [routine, labels] of Object.entries(fixtures.routines)) {
  const boxes = labels.map((label) =>
    element("li", { "data-listed": label }, fixtures.boxes[label]),
  );
  byId("box-list").append(element("h2", {}, routine), element("ol", {}, ...boxes));
}

watch(["search"], ({ search }) => {
  for (const each of chart.querySelectorAll("g")) {
    each.classList.toggle("lit", each.dataset.box === search?.box);
  }
  for (const each of byId("box-list").querySelectorAll("li")) {
    each.ariaCurrent = each.dataset.listed === search?.box ? "step" : null;
  }
  chart.ariaLabel = `Flowcharts. The present box: ${fixtures.boxes[search?.box] ?? "none"}`;
});
