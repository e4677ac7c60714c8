// Work saved in the browser. Each piece has a key of its own, so saving one cannot harm another.
// The format is in docs/saved-work.md. What a later version has saved is left as it is.

import { isKiosk } from "./views.js";

const VERSION = 1;
const PREFIX = `pegasus ${new URL(".", location.href).pathname} `;

// A browser may refuse even to show its storage. A kiosk keeps nothing from one visitor to the next.
function read(storage, key) {
  try {
    const value = isKiosk ? null : JSON.parse(window[storage].getItem(PREFIX + key));
    return value?.version === VERSION ? value : null;
  } catch {
    return null;
  }
}

function write(storage, key, value) {
  try {
    if (!isKiosk)
      window[storage].setItem(PREFIX + key, JSON.stringify({ version: VERSION, ...value }));
    return true;
  } catch {
    return false;
  }
}

/** A choice of this tab's. A new tab begins with the last that was made in any, and keeps to it. */
export function recall(name) {
  const value = (read("sessionStorage", name) ?? read("localStorage", name))?.value;
  if (value !== undefined) write("sessionStorage", name, { value });
  return value;
}

export function remember(name, value) {
  for (const storage of ["sessionStorage", "localStorage"]) write(storage, name, { value });
}

export function findWork(key) {
  const work = read("localStorage", key);
  return work?.form && typeof work.form === "object" ? { ...work, key } : null;
}

/** Every job, or every program, the latest first. */
export function listWork(kind) {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(`${PREFIX}${kind} `))
      .map((key) => findWork(key.slice(PREFIX.length)))
      .filter(Boolean)
      .sort((a, b) => b.saved - a.saved);
  } catch {
    return [];
  }
}

/** Whether no other tab has changed or deleted it. */
export const isCurrent = ({ key, saved }) => findWork(key)?.saved === saved;

let asked = isKiosk;
let latest = 0; // so that pieces saved in one moment keep their order

/** In place of `earlier`, if that is current, and else as a new piece. Null if there is no room. */
export function saveWork(kind, form, origin, earlier) {
  // A browser may otherwise clear the storage when it is short of room, or after some days.
  if (!asked) navigator.storage?.persist?.().catch(() => false);
  asked = true;
  const ours = earlier && isCurrent(earlier);
  const key = ours
    ? earlier.key
    : `${kind} ${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
  const saved = Math.max(Date.now(), latest + 1, ours ? earlier.saved + 1 : 0);
  latest = Math.max(Date.now(), latest + 1);
  const item = { saved, made: ours ? earlier.made : saved, origin, form };
  return write("localStorage", key, item) ? { ...item, key } : null;
}

/** Unless another tab has changed it since. */
export function deleteWork(item) {
  if (isCurrent(item)) localStorage.removeItem(PREFIX + item.key);
}
