// Undo and redo, by words. A browser has one history for the whole page, which would put one piece
// of work's text into another, so each field of each piece has its own here.

const MOST_KEPT = 20_000_000; // characters, for one field

class History {
  past = [];
  future = [];
  #last = {}; // the last edit's kind, and where it left the cursor

  constructor(text) {
    this.text = text;
  }

  record({ value, selectionEnd: cursor }, kind) {
    const growth = value.length - this.text.length;
    const beginsWord = /^\s\S$/.test(value.slice(cursor - 2, cursor));
    const goesOn = {
      insertText: growth === 1 && cursor === this.#last.cursor + 1 && !beginsWord,
      insertCompositionText: !beginsWord,
      deleteContentBackward: growth === -1 && cursor === this.#last.cursor - 1,
      deleteContentForward: growth === -1 && cursor === this.#last.cursor,
    };
    if (!(kind === this.#last.kind && goesOn[kind])) this.past.push(this.text);
    let size = this.past.reduce((sum, text) => sum + text.length, 0);
    while (size > MOST_KEPT && this.past.length > 1) size -= this.past.shift().length;
    [this.text, this.future, this.#last] = [value, [], { kind, cursor }];
  }

  /** Takes a field a step back or forward, with the cursor at the end of what changed. */
  step(field, back) {
    const [from, to] = back ? [this.past, this.future] : [this.future, this.past];
    if (!from.length) return;
    const [old, text] = [this.text, from.pop()];
    const shorter = Math.min(old.length, text.length);
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === text[head]) head += 1;
    while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail += 1;
    to.push(old);
    [this.text, this.#last, field.value] = [text, {}, text];
    field.setSelectionRange(text.length - tail, text.length - tail);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

export class Undo {
  histories = new Map(); // by field

  constructor(fields) {
    this.fields = fields;
    for (const field of fields) {
      const history = () => this.histories.get(field);
      const step = (event, back) => {
        event.preventDefault();
        history().step(field, back);
      };
      field.addEventListener("input", ({ inputType }) => {
        if (field.value !== history().text) history().record(field, inputType);
      });
      field.addEventListener("beforeinput", (event) => {
        if (event.inputType.startsWith("history")) step(event, event.inputType === "historyUndo");
      });
      field.addEventListener("keydown", (event) => {
        const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
        if (key === "z" || key === "y") step(event, key === "z" && !event.shiftKey);
      });
    }
  }

  /** For fields that have just been filled. A piece's earlier histories go on, if they lead here. */
  begin(earlier) {
    const history = (field) =>
      earlier?.get(field).text === field.value ? earlier.get(field) : new History(field.value);
    this.histories = new Map(this.fields.map((field) => [field, history(field)]));
  }
}
