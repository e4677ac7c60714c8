// The header and the row of keys, which every view has.

import { command, file, fixtures, latestOnly, notify, report, state, watch } from "./connection.js";
import { byId, grouped, save, setText } from "./dom.js";
import { formInView } from "./forms.js";
import { go } from "./views.js";

byId("stop").onclick = () => report(command("stop"));

// Someone who presses RUN while looking at a form means it for what is in the form. In the
// workbench that goes for the other keys too.
const benchIsStale = () => state.view === "program" && formInView().needsLoading;
const pressOnBench = (id, name, values) => {
  byId(id).onclick = () => (benchIsStale() ? formInView().load() : report(command(name, values)));
};
pressOnBench("start", "start");
pressOnBench("single-shot", "step", { unit: "order", back: false });
byId("run").onclick = async () => {
  if (formInView()?.needsLoading) {
    if (!(await formInView().load())) return;
  } else if (state.view === "program" && state.workbench?.ended) command("start");
  if (state.view === "timetable") go("desk");
  report(command("run"));
};
byId("cross-check").onclick = async () => {
  const { problems } = await command("cross_check");
  if (problems) notify(problems[0].cause);
};
byId("inhibit").onchange = (event) => report(command("inhibit", { on: event.target.checked }));

for (const link of document.querySelectorAll("a[download]")) {
  link.onclick = async (event) => {
    event.preventDefault();
    const blob = await file(link.getAttribute("href"));
    if (blob) save(blob, link.pathname.split("/").pop());
    else notify("That could not be downloaded.");
  };
}

const [speed, hurry, sendSpeed] = [byId("speed"), byId("hurry"), latestOnly("speed")];
speed.max = fixtures.speeds.length - 1;
speed.oninput = hurry.onchange = () =>
  sendSpeed({ index: speed.valueAsNumber, hurry: hurry.checked });

watch(["title"], ({ title }) => {
  setText(byId("title"), title);
  byId("title").title = title;
});

watch(["status", "timeline"], ({ status, timeline, workbench }) => {
  setText(byId("status"), status.text);
  byId("status").classList.toggle("long", status.text.length > 80);
  byId("run").ariaPressed = status.running;
  byId("run").classList.toggle(
    "next",
    !status.running && timeline.now === (workbench?.entered ?? 0),
  );
  byId("start").classList.toggle("next", status.ended);
});

watch(["check"], ({ check }) => {
  byId("cross-check").disabled = !check.possible;
  notify(check.text);
});

watch(["inhibit"], ({ inhibit }) => {
  byId("inhibit").checked = inhibit;
});

watch(["pace"], ({ pace }) => {
  if (!sendSpeed.busy) [speed.value, hurry.checked] = [pace.index, pace.hurry];
  speed.ariaValueText = fixtures.speeds[pace.index];
  setText(byId("speed-name"), fixtures.speeds[pace.index]);
  hurry.disabled = pace.flat_out;
  byId("hurry-label").classList.toggle("idle", pace.flat_out);
  setText(byId("hurry-name"), `Hurry through reading${pace.counted ? " and punching" : ""}`);
});

watch(["clock"], ({ clock }) => {
  const seconds = Math.floor(clock.seconds);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  setText(byId("elapsed"), parts.map((part) => String(part).padStart(2, "0")).join(":"));
  setText(byId("orders"), `${grouped(clock.orders)} order${clock.orders === 1 ? "" : "s"}`);
});
