// The piece of work that a form has open, and its place among those saved in the browser.
// A piece is written over only by the tab that last saw it, and never by a file or a link.

import { element, option } from "./dom.js";
import { deleteWork, findWork, isCurrent, listWork, remember, saveWork } from "./saved.js";
import { toStored, toWork } from "./work.js";

const NOTES = {
  none: "What you type is saved in this browser.",
  saved: "Saved in this browser.",
  elsewhere: "Another tab has changed or deleted this. Type here, and it is saved as a copy.",
  failed: "Not saved: this browser's storage is full or switched off. Save it as a file.",
};
const when = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });

export const FROM_A_LINK = "a link";

export const savedAt = (item) => when.format(Number(item.saved) || 0);

export class Piece {
  failed = false; // whether the last saving did

  /** `item` is its entry in the storage, if it has one. `origin` is such as "a link". */
  constructor(kind, { item = null, origin = item?.origin ?? "" } = {}) {
    Object.assign(this, { kind, item, origin });
    this.switches = toWork(kind, item?.form)?.switches; // a sample has none of its own
  }

  get note() {
    if (this.failed) return NOTES.failed;
    return this.item ? NOTES[isCurrent(this.item) ? "saved" : "elsewhere"] : NOTES.none;
  }

  save(work) {
    const item = saveWork(this.kind, toStored(work), this.origin, this.item);
    this.switches = work.switches;
    [this.item, this.failed] = [item ?? this.item, !item];
    if (item) remember(`open-${this.kind}`, item.key);
  }

  /** Gives the newer version, and keeps that, if another tab has made one. */
  delete() {
    deleteWork(this.item);
    return findWork(this.item.key);
  }
}

/** The saved pieces for a list, the latest first. Those of one name are numbered as they came. */
export function savedOptions(kind, nameOf) {
  const items = listWork(kind);
  const byAge = [...items].sort(
    (a, b) => (a.made ?? 0) - (b.made ?? 0) || (a.key < b.key ? -1 : 1),
  );
  const options = items.map((item) => {
    const name = nameOf(item.form);
    const number = 1 + byAge.filter(({ form }) => nameOf(form) === name).indexOf(item);
    const origin = item.origin ? [`from ${item.origin}`] : [];
    const parts = [number > 1 ? `${name} (${number})` : name, ...origin];
    return option(item.key, [...parts, savedAt(item)].join(", "));
  });
  return options.length ? [element("optgroup", { label: "Your work" }, ...options)] : [];
}
