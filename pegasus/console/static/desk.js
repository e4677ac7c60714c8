// The desk's lamps, handswitches and teleprinter.

import { byId, element, following, setText } from "./dom.js";
import { command, fixtures, report, watch } from "./link.js";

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

const switches = Array.from({ length: 20 }, (_, number) => {
  const lever = element("span", { class: "lever" });
  const button = element("button", { type: "button", role: "switch" }, lever);
  const [meaning, wide] = [element("small"), number < fixtures.switches.length];
  const name = element("span", {}, wide ? `H${number}` : number);
  button.onclick = () => report(command("switch", { number, on: button.ariaChecked !== "true" }));
  const label = element("label", { class: wide ? "switch wide" : "switch" }, name, button, meaning);
  byId("switches").append(label);
  return { button, meaning };
});

watch(["switches", "railway"], (state) => {
  for (const [number, { button, meaning }] of switches.entries()) {
    // What a switch means is up to the program.
    const purpose = (state.railway && fixtures.switches[number]) || "";
    button.ariaChecked = state.switches.includes(number);
    button.ariaLabel = `H${number} ${purpose}`.trim();
    setText(meaning, purpose);
  }
  byId("columns").hidden = !state.railway;
});

watch(["printout"], ({ printout }) =>
  following(byId("printout"), () => setText(byId("printout"), printout)),
);
watch(["view"], () => {
  byId("printout").scrollTop = byId("printout").scrollHeight;
});
