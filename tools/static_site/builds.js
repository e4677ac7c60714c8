// Keeps a whole copy of this build in the browser, and leaves a build that is stale or broken.
// It is a plain script inside index.html: see layout.py. service-worker.js serves the copy.

(() => {
  const BUILD = document.currentScript.dataset.build;
  const HOME = new URL(".", location.href).href;
  const STORE = `pegasus ${HOME}`; // several sites may share an origin
  const SERVICE_WORKER = `${HOME}service-worker.js`;
  let started = false;

  const buildOf = async (page) => (await page?.text())?.match(/data-build="(.+?)"/)?.[1];

  async function download(address, cache) {
    const response = await fetch(address, { cache });
    if (!response.ok) throw new Error(`${address} could not be fetched (${response.status})`);
    return response.blob();
  }

  /** The page goes in last, so the copy that it names is always whole. */
  async function keepCopy(downloaded) {
    await navigator.serviceWorker.register(SERVICE_WORKER);
    const store = await caches.open(STORE);
    if ((await buildOf(await store.match(HOME))) === BUILD) return;
    const page = await download(HOME, "reload");
    if ((await buildOf(page)) !== BUILD) return;

    const sizes = JSON.parse(await (await download(`${HOME}${BUILD}/sizes.json`)).text());
    const files = Object.entries(sizes).map(async ([path, size]) => {
      let file = downloaded[HOME + path] ?? (await download(HOME + path, "force-cache"));
      if (file.size !== size) file = await download(HOME + path, "reload");
      if (file.size !== size) throw new Error(`${path} is incomplete`);
      await store.put(HOME + path, new Response(file));
    });
    await Promise.all([...files, store.add(`${HOME}licences.txt`)]);
    await store.put(HOME, new Response(page));
    for (const { url } of await store.keys()) {
      const isOld = url.startsWith(`${HOME}pegasus-`) && !url.startsWith(HOME + BUILD);
      if (isOld) await store.delete(url);
    }
  }

  /** The service worker has asked the server for this page, so only the copy can be better. */
  async function reloadFromCopy() {
    const store = await caches.open(STORE);
    const kept = await buildOf(await store.match(HOME));
    if (!kept || kept === BUILD) return;
    await store.put(`${HOME}use-copy`, new Response());
    location.reload();
  }

  /** With no service worker, this page may have come from the browser's cache. */
  async function reloadIfStale() {
    // A reload has asked the server already, and asking again could go on for ever.
    if (performance.getEntriesByType("navigation")[0]?.type === "reload") return;
    const latest = await buildOf(await download(location.href, "reload"));
    if (latest && latest !== BUILD && !started) location.reload();
  }

  const hasServiceWorker = navigator.serviceWorker?.controller?.scriptURL === SERVICE_WORKER;
  const log = (what) => (error) => console.info(`${what}: ${error.message}`);
  const findAnother = () =>
    (hasServiceWorker ? reloadFromCopy() : reloadIfStale()).catch(log("No other build was found"));

  if (!hasServiceWorker) findAnother();
  addEventListener("cannot-start", () => started || findAnother());
  addEventListener("emulator-started", ({ detail: downloaded }) => {
    started = true;
    if (!navigator.serviceWorker) return;
    // One tab at a time, or each could delete the other's files.
    navigator.locks
      .request(STORE, () => keepCopy(downloaded))
      .catch(log("No copy was kept for use offline"));
  });
})();
