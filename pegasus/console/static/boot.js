// A plain script, which runs where modules cannot, so that the page can say why it is stuck.

(() => {
  const MAIN = "./main.js";
  const TOO_OLD =
    "This browser is too old for the emulator. Use a recent Firefox, Chrome or Safari.";
  const RETRY = 5000; // milliseconds between a kiosk's tries
  const LONGEST_START = 180000; // after which a kiosk takes a download to have hung
  // "?kiosk" may have been added after "?token=…".
  const query = location.search.replace(/(.)\?/g, "$1&");
  if (query !== location.search) history.replaceState(null, "", query + location.hash);
  const isKiosk = new URLSearchParams(location.search).has("kiosk");

  const fail = (why) => dispatchEvent(new CustomEvent("cannot-start", { detail: why }));

  function showFailure({ detail: why }) {
    document.getElementById("loading").hidden = false;
    document.getElementById("loading").className = "failed";
    document.getElementById("loading-text").textContent = why;
    document.getElementById("status").textContent = "The emulator is not running.";
  }

  /** With no server, a reload would leave the browser's error page for good. */
  function keepTrying() {
    const reloadIfServed = (response) => response.ok && location.reload();
    const ask = () => fetch(location.pathname, { cache: "no-store" });
    setInterval(() => ask().then(reloadIfServed, () => {}), RETRY);
  }

  async function explain(error) {
    if (error instanceof SyntaxError) return TOO_OLD;
    const response = await fetch(MAIN).catch(() => ({}));
    const type = response.ok && (response.headers.get("Content-Type") || "files of no type");
    if (!type || /(java|ecma)script/i.test(type)) return `The page did not load: ${error.message}`;
    return (
      `The server sends .js files as ${type}, so the browser will not run them. ` +
      "Have it send them as text/javascript. Python's server may get this wrong on Windows. " +
      "In its place, open http://127.0.0.1:8001/ after running this in the site's folder: " +
      `python -c "import http.server as s; h = s.SimpleHTTPRequestHandler; ` +
      `h.extensions_map['.js'] = 'text/javascript'; ` +
      `s.ThreadingHTTPServer(('127.0.0.1', 8001), h).serve_forever()"`
    );
  }

  function hasLoaded(link) {
    try {
      return link.sheet.cssRules.length > 0;
    } catch (_) {
      return false; // browsers differ in how a missing style sheet looks
    }
  }

  async function start() {
    for (const link of document.querySelectorAll("link[rel=stylesheet]")) {
      if (!hasLoaded(link)) throw new Error(`${link.href} could not be fetched.`);
    }
    await import(MAIN);
  }

  addEventListener("cannot-start", showFailure);
  if (location.protocol === "file:") {
    fail(
      "This page was opened from disk, where a browser will not let it load the emulator. " +
        "Serve its folder: run “python3 -m http.server --bind 127.0.0.1” there, and open the address that it prints.",
    );
  } else if (!(window.CompressionStream && window.HTMLDialogElement && window.structuredClone)) {
    fail(TOO_OLD);
  } else {
    if (isKiosk) addEventListener("cannot-start", keepTrying, { once: true });
    const timer = isKiosk && setTimeout(fail, LONGEST_START, "The emulator is too slow to load.");
    start().then(
      () => clearTimeout(timer),
      (error) => explain(error).then(fail),
    );
  }
})();
