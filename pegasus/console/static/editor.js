// A text area with line numbers, colours, and marks for errors, breakpoints and the next order.
// The browser's own text area does the editing, with clear letters, over a copy that has the marks.

import { element, keepInView } from "./dom.js";

const [MOST_LINES, MOST_CHARACTERS] = [5000, 500_000]; // past these it is a bare text area
const TAB_STOP = 4;

/** A label, then the rest, then a comment. A data tape and a timetable have no labels. */
function coloured(text, isSource) {
  const pattern = isSource ? /^(\s*\w+:)?((?:"[^"]*"|[^;#])*)(.*)$/s : /^()(\s*(?=#)|.*)(.*)$/s;
  const [, label, rest, comment] = text.match(pattern);
  const span = (name, text) => (text ? element("span", { class: name }, text) : "");
  return [span("label", label), rest, span("comment", comment)];
}

export class Editor {
  #copy = element("div", { class: "copy", "aria-hidden": true });
  #texts = [];
  #frame;

  constructor(area) {
    this.area = area;
    this.#frame = element("div", { class: "numbered scrolls" });
    area.replaceWith(this.#frame);
    this.#frame.append(element("div", {}, this.#copy, area));
    Object.assign(area, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    area.addEventListener("input", () => {
      this.refresh();
      this.#reveal(this.cursorLine);
    });
    if (area.closest(".main")) this.#keepTabKey();
  }

  /** Tab indents, unless it comes straight after Escape. It never replaces a selection. */
  #keepTabKey() {
    let escaped = false;
    this.area.addEventListener("keydown", (event) => {
      const modified = event.shiftKey || event.ctrlKey || event.altKey || event.metaKey;
      if (event.key === "Tab" && !(escaped || modified)) {
        event.preventDefault();
        this.#indent();
      }
      escaped = event.key === "Escape";
    });
  }

  #indent() {
    const { value, selectionStart: start, selectionEnd: end } = this.area;
    const lineStart = value.slice(0, start).lastIndexOf("\n") + 1;
    if (start === end) {
      const spaces = " ".repeat(TAB_STOP - ((start - lineStart) % TAB_STOP));
      this.area.setRangeText(spaces, start, end, "end");
    } else {
      const lines = value.slice(lineStart, end).replace(/^(?=.)/gm, " ".repeat(TAB_STOP));
      this.area.setRangeText(lines, lineStart, end, "select");
    }
    this.area.dispatchEvent(new Event("input", { bubbles: true }));
  }

  get #lines() {
    return this.#copy.children;
  }

  get cursorLine() {
    return this.area.value.slice(0, this.area.selectionStart).split("\n").length;
  }

  /** Only what has changed is made anew, so a mark moves with its line. */
  refresh() {
    const { value } = this.area;
    const all = value.length > MOST_CHARACTERS ? [] : value.split("\n");
    const [old, texts] = [this.#texts, all.length > MOST_LINES ? [] : all];
    this.#frame.classList.toggle("bare", !texts.length);
    const shorter = Math.min(old.length, texts.length);
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === texts[head]) head += 1;
    while (head + tail < shorter && old.at(-1 - tail) === texts.at(-1 - tail)) tail += 1;

    const changed = [...this.#lines].slice(head, old.length - tail);
    const following = this.#lines[old.length - tail] ?? null;
    for (const text of texts.slice(head, texts.length - tail)) {
      const line = changed.shift() ?? this.#copy.insertBefore(element("div"), following);
      line.replaceChildren(...coloured(text, /^source$|\.peg$/.test(this.area.name)));
      line.classList.remove("wrong", "blamed");
    }
    for (const line of changed) line.remove();
    this.#texts = texts;
    if (texts.length) this.area.scrollTo(0, 0);
  }

  /** The numbers of the lines that have a mark: "breakpoint", "here", "wrong" or "blamed". */
  marked(name) {
    return [...this.#lines].flatMap((line, index) => (line.matches(`.${name}`) ? index + 1 : []));
  }

  mark(name, numbers) {
    for (const line of this.#copy.querySelectorAll(`.${name}`)) line.classList.remove(name);
    for (const number of numbers) this.#lines[number - 1]?.classList.add(name);
  }

  showProblems(problems) {
    for (const old of this.#copy.querySelectorAll("mark")) old.remove();
    this.mark(
      "wrong",
      problems.map(({ line }) => line),
    );
    for (const { line, cause } of problems) {
      const at = this.#lines[line - 1];
      if (at && !at.querySelector("mark")) at.append(element("mark", {}, cause));
    }
  }

  pointAt(number) {
    const line = this.#lines[number - 1];
    if (line?.matches(".here")) return;
    this.mark("here", [number]);
    if (line) keepInView(line, this.#frame);
  }

  onNumberClick(listener) {
    this.#frame.classList.add("takes-breakpoints");
    this.#copy.onclick = ({ target }) => {
      const index = [...this.#lines].findIndex((line) => line.contains(target));
      if (index >= 0) listener(index + 1);
    };
  }

  /** To its end. If the line were selected, the next key would replace it. */
  goToLine(number) {
    const end = this.area.value.split("\n").slice(0, number).join("\n").length;
    this.area.setSelectionRange(end, end);
    const height = Number.parseFloat(getComputedStyle(this.area).lineHeight);
    if (this.#texts.length) this.#reveal(number);
    else this.area.scrollTo(0, number * height - this.area.clientHeight / 2);
  }

  /** For text that has just been put in. */
  reset() {
    for (const name of ["breakpoint", "here", "blamed"]) this.mark(name, []);
    this.refresh();
    this.#frame.scrollTo(0, 0);
  }

  #reveal(number) {
    const left = this.#frame.scrollLeft;
    this.#lines[number - 1]?.scrollIntoView({ block: "nearest" });
    this.#frame.scrollLeft = left;
  }
}
