// The timeline. Most of its length has a notch for each box of the run in hand, and its two ends
// have the history before and after. With no boxes, it has a notch for each order.

import { latestOnly, state, watch } from "./connection.js";
import { byId, grouped } from "./dom.js";

const END_SHARE = 0.08; // of the length, at each end
const THUMB = 20; // pixels of the length that cannot be dragged over
const slider = byId("timeline");
const goTo = latestOnly("go_to");

let boxes = []; // their moments, which a frame leaves out while the machine runs flat out
let notches = null; // the moment of each
let firstShown = 0; // the moment of the first box that has a notch
let asked = null; // the moment that the slider was last moved to
let held = false; // while it is being dragged, the machine follows it and the notches stay put

/** A run may have more boxes than there are pixels. Those shown change only when they must. */
function boxesShown(now, most) {
  const here = boxes.findLastIndex((moment) => moment <= now);
  let start = boxes.indexOf(firstShown);
  if (start < 0 || here <= start || here >= start + most - 1) start = here - (most >> 1);
  start = Math.max(0, Math.min(start, boxes.length - most));
  firstShown = boxes[start];
  return boxes.slice(start, start + most);
}

/** Moments from one to another, ever further apart, so that the nearest runs can be reached. */
const spread = (from, to, count) =>
  Array.from({ length: count }, (_, n) => Math.round(from + (to - from) * ((n + 1) / count) ** 2));

function layOut({ first, now, furthest }) {
  const pixels = Math.max(slider.clientWidth - THUMB, 100);
  const shown = boxesShown(now, Math.floor(pixels * (1 - 2 * END_SHARE)) - 2);
  const count = Math.max(3, Math.floor((shown.length * END_SHARE) / (1 - 2 * END_SHARE)));
  const ends = [...spread(shown[0], first, count), ...spread(shown.at(-1), furthest, count)];
  return [...new Set([...ends, ...shown, now])].sort((a, b) => a - b);
}

function follow() {
  const { first, now, furthest } = state.timeline;
  boxes = state.boxes ?? boxes.filter((moment) => moment <= furthest);
  slider.ariaValueText = `${grouped(now)} of ${grouped(furthest)} orders`;
  if (held || (goTo.busy && now !== asked)) return;
  notches = boxes.length ? layOut(state.timeline) : null;
  [slider.min, slider.max] = notches ? [0, notches.length - 1] : [first, furthest];
  slider.value = notches ? notches.indexOf(now) : now;
}

slider.oninput = () => {
  asked = notches ? notches[slider.valueAsNumber] : slider.valueAsNumber;
  goTo({ moment: asked });
};
slider.onpointerdown = () => {
  [held, asked] = [true, null];
};
for (const end of ["pointerup", "pointercancel"]) {
  addEventListener(end, () => {
    if (!held) return;
    held = false;
    // Otherwise a frame is on its way.
    if (asked === null || asked === state.timeline.now) follow();
  });
}

watch(["timeline", "boxes", "view"], follow);
