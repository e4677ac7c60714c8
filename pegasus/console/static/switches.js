// The handswitches. Their one state is the machine's, and the levers and the timetable's controls
// all show it. Only the user moves them, or the opening of other work, which says so.

import { command, fixtures, report, state, update, watch } from "./connection.js";
import { byId, element, setText } from "./dom.js";
import { notify } from "./messages.js";
import { remember } from "./saved.js";
import { ALL_SWITCHES, DELAY_SOURCES, delaySource } from "./work.js";

const list = new Intl.ListFormat("en-GB");

export const switchNames = (numbers) => list.format(numbers.map((number) => `H${number}`));

let announced = null; // how they stood when a move was last announced

async function move(change) {
  await report(command("move_switches", { on: [], off: [], ...change }));
  remember("switches", state.switches.join(" "));
  update({ switches: state.switches, byHand: true }); // which also puts back a refused control
}

const flip = (number, on) => move(on ? { on: [number] } : { off: [number] });

/** Says what has been moved since they stood as `before`, by a `cause` other than the user's hand. */
export function announceSwitches(before, cause) {
  const named = (verb, these, those) => {
    const moved = these.filter((number) => !those.includes(number));
    return moved.length ? [`${verb} ${switchNames(moved)}`] : [];
  };
  const { switches: now } = state;
  const moves = [...named("set", now, before), ...named("cleared", before, now)];
  notify("action", moves.length ? `${cause} has ${moves.join(", and ")}.` : "");
  announced = moves.length ? now.join() : null;
  remember("switches", now.join(" "));
}

// A served console's other tabs move them too, and would make that notice false.
watch(["switches"], ({ switches }) => {
  if (announced === null || announced === switches.join()) return;
  announced = null;
  notify("action", "");
});

/** To just these. */
export async function setSwitches(on, cause) {
  const before = state.switches;
  await command("move_switches", { on, off: ALL_SWITCHES });
  announceSwitches(before, cause);
}

const levers = ALL_SWITCHES.map((number) => {
  const lever = element("span", { class: "lever" });
  const button = element("button", { type: "button", role: "switch" }, lever);
  const [meaning, wide] = [element("small"), number < fixtures.switches.length];
  const name = element("span", {}, wide ? `H${number}` : number);
  button.onclick = () => flip(number, button.ariaChecked !== "true");
  const label = element("label", { class: wide ? "switch wide" : "switch" }, name, button, meaning);
  byId("switches").append(label);
  return { button, meaning };
});

const { delay_source: source, no_histograms: noHistograms } = byId("timetable-view").elements;
source.onchange = () => move(DELAY_SOURCES[source.value]);
noHistograms.onchange = () => flip(1, noHistograms.checked);

watch(["switches", "railway", "view"], ({ switches, railway, view }) => {
  // What a switch means is up to the program.
  const ofRailway = ["timetable", "railway"].includes(view) || (view !== "program" && railway);
  for (const [number, { button, meaning }] of levers.entries()) {
    const purpose = (ofRailway && fixtures.switches[number]) || "";
    button.ariaChecked = switches.includes(number);
    button.ariaLabel = `H${number} ${purpose}`.trim();
    setText(meaning, purpose);
  }
  source.value = delaySource(switches);
  noHistograms.checked = switches.includes(1);
  byId("histograms-unused").hidden = !switches.includes(1);
  byId("delays-unused").hidden = switches.includes(3);

  // The one row of switches goes with the visitor, from the desk to the keys.
  const [row, place] = [byId("switches"), byId(view === "desk" ? "desk-switches" : "tools")];
  if (row.parentElement !== place) place.prepend(row);
  row.classList.toggle("of-railway", ofRailway);
});
