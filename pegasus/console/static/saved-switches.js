// Tells the user when the piece in view was saved with other handswitches than the machine has.

import { state, watch } from "./connection.js";
import { element } from "./dom.js";
import { formInView } from "./forms.js";
import { dismiss, tell } from "./messages.js";
import { setSwitches, switchNames } from "./switches.js";

const PAUSE = 400; // milliseconds, since a move reaches the machine before it reaches the piece

const named = (switches) => switchNames(switches) || "no handswitch";
let [timer, told] = [0, ""];

function compare() {
  const form = formInView();
  const own = form?.work.switches ?? state.switches;
  const [saved, present] = [named(own), named(state.switches)];
  const text =
    saved !== present &&
    `“${form.name}” is saved and shared with ${saved} set, but the machine has ${present} set.`;
  if (text === told) return;
  told = text;
  if (!text) return dismiss("switches");
  const restore = element("button", { type: "button" }, "Set its own");
  const adopt = element("button", { type: "button" }, "Save it with the machine's");
  restore.onclick = () => setSwitches(own, `“${form.name}”`);
  adopt.onclick = () => form.save(state.switches);
  tell("switches", text, {}, restore, adopt);
}

watch(["switches", "view", "edits"], () => {
  clearTimeout(timer);
  timer = setTimeout(compare, PAUSE);
});
