// The desk's lamps and teleprinter.

import { watch } from "./connection.js";
import { byId, element, following } from "./dom.js";
import { licences } from "./transport.js";

if (licences) Object.assign(byId("licences"), { href: licences, hidden: false });

const WIDEST_TABLE = 80; // characters. No longer line is worth making the letters small for.
const LAMPS = {
  running: "Running",
  key: "Ready or paused",
  order: "Stop order",
  optional: "Optional stop",
  tape: "Waiting for tape",
  breakpoint: "Breakpoint",
  fault: "Fault",
  overflow: "Overflow",
};
const lamps = Object.entries(LAMPS).map(([name, text]) => [name, element("li", {}, text)]);
byId("lamps").append(...lamps.map(([, lamp]) => lamp));

watch(["status", "ovr"], ({ status, ovr }) => {
  for (const [name, lamp] of lamps) {
    lamp.classList.toggle("lit", name === "overflow" ? ovr : name === status.lamp);
  }
});

watch(["railway"], ({ railway }) => {
  byId("columns").hidden = !railway;
});

watch(["legend"], ({ legend }) => {
  byId("legend").replaceChildren(...legend.map((line) => element("p", {}, line)));
  byId("legend").hidden = !legend.length;
});

function sized(text) {
  const part = element("span", {}, text);
  const columns = text.split("\n").reduce((most, line) => Math.max(most, line.length), 1);
  part.style.setProperty("--columns", columns > WIDEST_TABLE ? 1 : columns);
  return part;
}

watch(["printout"], ({ printout }) =>
  following(byId("printout"), () => {
    // Each part is as large as will fit, so the histograms do not shrink the timetables.
    const parts = printout.split(/^(?=RUN \d|STATION )/m).filter(Boolean);
    byId("printout").replaceChildren(...parts.map(sized));
  }),
);
// The one roll of paper goes with the visitor to the workbench.
watch(["view"], ({ view }) => {
  const roll = byId(view === "program" ? "program-view" : "desk-view").querySelector(".roll");
  if (!roll.firstElementChild) roll.append(byId("printout"));
  byId("printout").scrollTop = byId("printout").scrollHeight;
});
