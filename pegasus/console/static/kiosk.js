// ?kiosk shows the paper's example by itself, until someone comes. ?kiosk=30 says how many seconds
// of quiet mean that they have left.

import { showPictures } from "./charts.js";
import { ask, command, fixtures, state, update } from "./connection.js";
import { byId } from "./dom.js";
import { go } from "./views.js";

const QUIET = Math.min(
  Math.max(Number(new URLSearchParams(location.search).get("kiosk")) || 90, 2),
  86_400,
);
const SIGNS_OF_LIFE = ["pointerdown", "keydown", "wheel", "input"];

let visited = false;
const wait = (seconds) => new Promise((resume) => setTimeout(resume, 1000 * seconds));

/** Runs the example from its start, and leaves it in view for a while once it is `done`. */
async function scene(view, speed, done) {
  const commands = [["reset"], ["speed", { index: speed, hurry: true }], ["run"]];
  go(view, { replace: true });
  for (const each of commands) if (!visited) await command(...each);
  while (!visited) {
    await wait(0.25);
    const frame = await ask("frame");
    if (!frame.status?.running || done(frame)) break;
  }
  if (!visited) await command("stop");
  await wait(6);
}

/** A reload leaves nothing of the last visitor: no typing, no undo, no open tour. */
function startAgain() {
  // With no server, a reload would leave the browser's error page for good.
  fetch("icon.svg", { cache: "no-store" }).then(
    () => location.reload(),
    () => setTimeout(startAgain, 5000),
  );
}

export async function runKiosk() {
  document.body.classList.add("kiosk");
  byId("invitation").hidden = false;
  let timer = 0;
  const arrive = () => {
    visited = true;
    clearTimeout(timer);
    timer = setTimeout(startAgain, 1000 * QUIET);
  };
  for (const sign of SIGNS_OF_LIFE) addEventListener(sign, arrive, { capture: true });
  // The line goes only after a touch has ended, or the page would move under the finger.
  for (const sign of ["click", "keyup"]) {
    addEventListener(sign, () => {
      if (byId("invitation").hidden) return;
      byId("invitation").hidden = true;
      update({ view: state.view });
    });
  }
  // A served machine outlives the page, and may have the last visitor's program.
  await command("load_program", { form: fixtures.samples.program[0] });
  showPictures("diagram");
  const watchable = fixtures.speeds.indexOf("300 orders a second");
  while (!visited) {
    await scene("desk", fixtures.usual_speed, () => false);
    if (!visited)
      await scene(
        "classroom",
        watchable,
        ({ table }) => table.length && table.every(({ marked }) => marked),
      );
  }
}
