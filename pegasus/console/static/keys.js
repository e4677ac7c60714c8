// The header and the row of keys, which every view has.

import { byId, grouped, setText } from "./dom.js";
import { loadWhatIsShown } from "./forms.js";
import { command, fixtures, latestOnly, notify, report, watch } from "./link.js";

const press = (id, name, values) => {
  byId(id).onclick = () => report(command(name, values));
};
press("start", "start");
byId("run").onclick = async () => (await loadWhatIsShown()) && report(command("run"));
press("stop", "stop");
press("single-shot", "step", { unit: "order", back: false });
byId("cross-check").onclick = async () => {
  const { problems } = await command("cross_check");
  if (problems) notify(problems[0].cause);
};
byId("inhibit").onchange = (event) => report(command("inhibit", { on: event.target.checked }));

const [speed, hurry, sendSpeed] = [byId("speed"), byId("hurry"), latestOnly("speed")];
speed.max = fixtures.speeds.length - 1;
speed.oninput = hurry.onchange = () =>
  sendSpeed({ index: speed.valueAsNumber, hurry: hurry.checked });

watch(["title"], ({ title }) => setText(byId("title"), title));

watch(["status", "timeline"], ({ status, timeline }) => {
  setText(byId("status"), status.text);
  byId("status").classList.toggle("long", status.text.length > 80);
  byId("run").ariaPressed = status.running;
  byId("run").classList.toggle("next", !status.running && timeline.now === 0);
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
  hurry.disabled = !pace.counted;
  byId("hurry-label").classList.toggle("idle", !pace.counted);
});

watch(["clock"], ({ clock }) => {
  const seconds = Math.floor(clock.seconds);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  setText(byId("elapsed"), parts.map((part) => String(part).padStart(2, "0")).join(":"));
  setText(byId("orders"), `${grouped(clock.orders)} order${clock.orders === 1 ? "" : "s"}`);
});
