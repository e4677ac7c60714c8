// The graph and the histograms. The server draws them, with the code that draws the report's.

import { byId, option } from "./dom.js";
import { state, update, watch } from "./link.js";

const along = byId("along");

function keepFresh(name) {
  const [frame, image] = [byId(name), byId(name).firstElementChild];
  let [busy, shown] = [false, ""];

  async function refresh() {
    if (busy || !frame.clientWidth || !state.charts?.[name]) return;
    // Drawn smaller and scaled up, so that its lettering grows with the page's.
    const scale = 16 / Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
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
    const response = await fetch(`chart/${name}?${query}`).catch(() => null);
    if (response?.headers.get("content-type") === "image/svg+xml") {
      const old = image.src;
      image.src = URL.createObjectURL(await response.blob());
      URL.revokeObjectURL(old);
      shown = `${query}`;
    }
    // Drawing takes time from the machine, so while that runs, rest for longer than it took.
    const rest = state.status.running
      ? (state.pace.counted ? 1 : 9) * (performance.now() - began)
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

for (const radio of document.querySelectorAll("[name=pictures]")) {
  radio.checked = radio.value === (sessionStorage.pictures ?? "flowcharts");
  radio.onchange = () => {
    sessionStorage.pictures = radio.value;
    update({ pictures: radio.value });
  };
}

watch(["pictures", "railway"], ({ railway }) => {
  const charts = railway && sessionStorage.pictures === "charts";
  for (const id of ["graph", "histograms", "along-label"]) byId(id).hidden = !charts;
  for (const id of ["flowcharts", "source-pane"]) byId(id).toggleAttribute("hidden", charts);
  byId("classroom-view").classList.toggle("plain", !railway);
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

keepFresh("graph");
keepFresh("histograms");
