// The monitor tubes, on which a tall pulse is a 1 and a short one a 0.

import { command, report, watch } from "./connection.js";
import { byId, option, setText, shape } from "./dom.js";

const DRUM = 128; // the first number after the registers
const [chooser, address] = [byId("monitor"), byId("drum-address")];

chooser.append(
  ...[1, 2, 3, 4, 5, 6, 7].map((x) => option(x, `X${x}`)),
  option(15, "Handswitches"),
  ...Array.from({ length: 48 }, (_, n) => option(64 + n, `Store ${n >> 3}.${n & 7}`)),
  option(DRUM, "Drum"),
);
chooser.onchange = address.onchange = () => {
  const word = Number(chooser.value);
  const offset = Math.max(0, Math.floor(address.valueAsNumber) || 0);
  report(command("monitor", { word: word === DRUM ? DRUM + offset : word }));
};

function draw(tube, groups, above, below) {
  const step = 164 / (groups.join("").length + groups.length - 1);
  let [path, x] = ["M14 108", 18];
  for (const group of groups) {
    for (const digit of group) {
      path += `H${x + 0.2 * step}V${digit === "1" ? 78 : 103}h${0.5 * step}V108`;
      x += step;
    }
    x += step;
  }
  tube.replaceChildren(
    shape("circle", { class: "glass", cx: 100, cy: 100, r: 96 }),
    shape("path", { d: `${path}H186` }),
    shape("text", { x: 100, y: 60, class: "large" }, above),
    ...below.map((text, row) => shape("text", { x: 100, y: 128 + 14 * row }, text)),
  );
}

const cut = (digits, ...ends) => ends.map((end, i) => digits.slice(ends[i - 1] ?? 0, end));

watch(["order"], ({ order }) => {
  const fields = cut(order.digits, 7, 10, 16, 19); // N, X, F and M
  const meaning = order.meaning.match(/\S.{0,19}(?=\s|$)/g);
  draw(byId("order-tube"), fields, order.text, [fields.join(" "), ...meaning]);
  byId("order-tube").ariaLabel = `The present order: ${order.text}`;
  setText(byId("order-place"), order.place);
});

watch(["monitor"], ({ monitor }) => {
  const { digits, value, word } = monitor;
  draw(byId("word-tube"), [digits], String(value), cut(digits, 13, 26, 39));
  byId("word-tube").ariaLabel = `The chosen word: ${value}`;
  address.hidden = word < DRUM;
  if (document.activeElement !== chooser) chooser.value = Math.min(word, DRUM);
  if (document.activeElement !== address && word >= DRUM) address.value = word - DRUM;
});
