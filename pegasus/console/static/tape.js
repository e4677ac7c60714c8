// Five-hole tape, going leftwards through the reader and out of the punch.

import { watch } from "./connection.js";
import { byId, grouped, setText } from "./dom.js";

const TRACKS = [16, 8, 0, 4, 2, 1]; // the hole for each bit, and 0 for the sprocket
const still = matchMedia("(prefers-reduced-motion: reduce)");

function draw(canvas, tape, headAt, running) {
  if (!canvas.clientWidth || (running && still.matches)) return;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  const [pitch, head] = [canvas.height / 8, canvas.width * headAt];
  const left = (index) => head + (tape.start + index - tape.position) * pitch;

  pen.fillStyle = "#ecdcaa";
  pen.fillRect(left(0), 0.5 * pitch, tape.characters.length * pitch, 7 * pitch);
  pen.fillStyle = "#1d2a33";
  for (const [index, character] of tape.characters.entries()) {
    for (const [track, bit] of TRACKS.entries()) {
      if (bit && !(character & bit)) continue;
      pen.beginPath();
      pen.arc(left(index + 0.5), (track + 1.5) * pitch, pitch * (bit ? 0.36 : 0.18), 0, 7);
      pen.fill();
    }
  }
  pen.strokeStyle = "#ff8a5c";
  pen.lineWidth = pitch / 4;
  pen.strokeRect(head - pitch / 8, pitch / 8, 1.25 * pitch, canvas.height - pitch / 4);
}

watch(["reader", "status", "view", "card"], ({ reader, status }) => {
  const read = reader.length ? Math.floor((100 * reader.position) / reader.length) : 0;
  for (const id of ["reader", "bench-reader"]) {
    draw(byId(id), reader, 0.5, status.lamp === "running");
    setText(
      byId(`${id}-note`),
      reader.length ? `${reader.name || "tape"}, ${read}% read` : "empty",
    );
  }
});

watch(["punch", "status", "view"], ({ punch, status }) => {
  draw(byId("punch"), punch, 0.85, status.lamp === "running");
  setText(byId("punch-note"), `${grouped(punch.length)} characters`);
});
