// Opening work that is not a file: a share link, the paper's job, and what was last in the machine.

import { openOriginal } from "./changes.js";
import { command, state, watch } from "./connection.js";
import { forms } from "./forms.js";
import { tell } from "./messages.js";
import { FROM_A_LINK } from "./piece.js";
import { recall } from "./saved.js";
import { BadLink, isLink, unpack } from "./share.js";
import { setSwitches } from "./switches.js";
import { go } from "./views.js";
import { NOUNS, sameForm, toWork } from "./work.js";

export const [paper] = forms.job.samples;

/** Whether the address is a link that has been opened. It is loaded, but never run. */
export async function openLink() {
  if (!isLink(location.hash)) return false;
  try {
    const work = await unpack(location.hash);
    const form = forms[work.kind];
    // A reload must show the work as it then stands, and not open the link again.
    go(form.view, { replace: true });
    if (!(await form.open(work, { origin: FROM_A_LINK }))) return false;
    const kept = "Any work of your own is still in the list under Open.";
    tell("opened", `This ${NOUNS[work.kind]} is a copy, from a link. ${kept}`);
    await form.load({ stay: true });
    return true;
  } catch (error) {
    if (!(error instanceof BadLink)) throw error;
    go("desk", { replace: true });
    tell("opened", `That link cannot be opened: ${error.message}. Your saved work is as it was.`);
    return false;
  }
}

/** A fresh machine is given what this browser last had in one, handswitches and all. */
export async function loadSavedWork() {
  if (!state.fresh) return;
  const form = recall("loaded") === "program" ? forms.program : forms.job;
  const left = recall("switches");
  const { switches } =
    left === undefined ? forms.job.openedWith : toWork("job", { switches: left });
  if (switches.length) await setSwitches(switches, "Coming back to your work");
  if (!form.isLoaded) await form.load({ stay: true });
}

export async function backToThePaper() {
  if (!(await openOriginal())) return false;
  if (!(await forms.job.open(paper, { cause: "Going back to the paper's job" }))) return false;
  const loaded = await forms.job.load({ stay: true });
  await command("set_breakpoints", { lines: [] });
  return loaded;
}

for (const button of document.querySelectorAll("[data-reset]")) button.onclick = backToThePaper;
watch(["form", "switches"], ({ form, switches }) => {
  const isPapers = sameForm(form, paper.form) && !switches.length;
  document.querySelector(".about [data-reset]").hidden = isPapers;
});
