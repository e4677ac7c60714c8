// The diagram, the graph and the histograms. Python draws them, as it does the report's.

import { file, state, update, watch } from "./connection.js";
import { byId, option } from "./dom.js";
import { recall, remember } from "./saved.js";

const NARROWEST_GRAPH = 480; // pixels, for its key
const along = byId("along");

function keepFresh(name) {
  const [frame, image] = [byId(name), byId(name).firstElementChild];
  let [busy, shown] = [false, ""];

  async function refresh() {
    if (busy || !frame.clientWidth || !state.charts?.[name]) return;
    // Drawn smaller and scaled up, so that its lettering grows with the page's.
    const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
    const scale = Math.max(16 / rem, name === "graph" ? NARROWEST_GRAPH / frame.clientWidth : 0);
    const [width, height] = [frame.clientWidth, frame.clientHeight].map((each) =>
      Math.round(each * scale),
    );
    const query = new URLSearchParams({
      width,
      height,
      along: along.value || 0,
      of: state.charts[name],
    });
    if (`${query}` === shown) return;
    const began = performance.now();
    busy = true;
    const picture = await file(`chart/${name}?${query}`);
    if (picture) {
      const old = image.src;
      image.src = URL.createObjectURL(picture);
      URL.revokeObjectURL(old);
      shown = `${query}`;
    }
    // Drawing takes time from the machine, so while that runs, rest for longer than it took.
    const rest = state.status.running
      ? (state.pace.flat_out ? 9 : 1) * (performance.now() - began)
      : 0;
    setTimeout(
      () => {
        busy = false;
        if (shown === `${query}`) refresh();
      },
      Math.min(rest, 4000),
    );
  }

  watch(["charts", "view", "pictures", "along"], refresh);
}

const radios = [...document.querySelectorAll("[name=pictures]")];
const SHOWN = {
  flowcharts: ["flowcharts", "box-list", "source-pane"],
  diagram: ["diagram"],
  charts: ["graph", "histograms", "along-label"],
};

export function showPictures(pictures) {
  remember("pictures", pictures);
  update({ pictures });
}

for (const radio of radios) radio.onchange = () => showPictures(radio.value);
update({ pictures: recall("pictures") in SHOWN ? recall("pictures") : "flowcharts" });

watch(["pictures", "railway"], ({ pictures, railway }) => {
  for (const radio of radios) radio.checked = radio.value === pictures;
  for (const [choice, ids] of Object.entries(SHOWN)) {
    const hidden = choice !== (railway ? pictures : "flowcharts");
    for (const id of ids) byId(id).toggleAttribute("hidden", hidden);
  }
  byId("classroom-view").className = railway ? `with-${pictures}` : "plain";
});

watch(["charts"], ({ charts }) => {
  byId("no-histograms").hidden = Boolean(charts?.histograms);
  byId("histograms").firstElementChild.hidden = !charts?.histograms;
});

watch(["trains"], ({ trains }) => {
  const chosen = along.value;
  along.replaceChildren(option(0, "the longest train"), ...trains.map((train) => option(...train)));
  along.value = trains.some(([number]) => `${number}` === chosen) ? chosen : 0;
});
along.onchange = () => update({ along: along.value });

keepFresh("diagram");
keepFresh("graph");
keepFresh("histograms");
