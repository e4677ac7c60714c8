// A text area with line numbers, in which wrong lines are marked.

import { element } from "./dom.js";

const MOST_NUMBERED = 20000;

export class Editor {
  #gutter = element("pre", { "aria-hidden": true });
  #wrong = new Set();

  constructor(area) {
    this.area = area;
    const frame = element("div", { class: "numbered" });
    area.replaceWith(frame);
    frame.append(this.#gutter, area);
    Object.assign(area, { spellcheck: false, wrap: "off" });
    area.addEventListener("input", () => this.mark([]));
    area.onscroll = () => {
      this.#gutter.scrollTop = area.scrollTop;
    };
  }

  mark(lines) {
    this.#wrong = new Set(lines);
    const count = Math.min(this.area.value.split("\n").length, MOST_NUMBERED);
    const numbers = Array.from({ length: count }, (_, index) =>
      this.#wrong.has(index + 1) ? element("mark", {}, `! ${index + 1}\n`) : `${index + 1}\n`,
    );
    this.#gutter.replaceChildren(...numbers);
    this.area.onscroll();
  }

  select(line) {
    const lines = this.area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    const height = Number.parseFloat(getComputedStyle(this.area).lineHeight);
    this.area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    this.area.scrollTo(0, line * height - this.area.clientHeight / 2);
  }
}
