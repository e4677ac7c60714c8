// Serves the copy that builds.js has kept. It stores nothing itself, and belongs to no one build.

const HOME = registration.scope;
const STORE = `pegasus ${HOME}`;
const PATIENCE = 5000; // milliseconds for the server to answer, if there is a copy

// Names outside a build's folder, and where their copies are. All else is not ours to answer.
const AT_THE_TOP = new Map([
  ["", HOME],
  ["index.html", HOME],
  ["licences.txt", `${HOME}licences.txt`],
]);

const findCopy = (address) => caches.match(address, { cacheName: STORE }).catch(() => null);

/** The server comes first, so a new build is seen at once. Any error gives the copy. */
async function fromServerOrCopy(request, address) {
  const copy = await findCopy(address);
  if (!copy) return fetch(request, { cache: "reload" });
  // A page whose build cannot start leaves this note, and reloads.
  const store = await caches.open(STORE);
  if (request.mode === "navigate" && (await store.delete(`${HOME}use-copy`))) return copy;
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE);
  try {
    const response = await fetch(request, { cache: "reload", signal: giveUp.signal });
    await response.clone().blob(); // a server may hang half way through
    return response.status < 400 ? response : copy;
  } catch {
    return copy;
  } finally {
    clearTimeout(timer);
  }
}

addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(HOME)) return;
  const [name] = request.url.slice(HOME.length).split(/[?#]/);
  if (AT_THE_TOP.has(name)) event.respondWith(fromServerOrCopy(request, AT_THE_TOP.get(name)));
  else if (/^pegasus-[0-9a-f]{12}\//.test(name)) {
    event.respondWith(findCopy(HOME + name).then((copy) => copy ?? fetch(request)));
  }
});

addEventListener("install", () => skipWaiting());
// A kiosk's first page is served too, since it asks for itself before it reloads.
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
