// The transport of `pegasus console`. tools/site puts its own in place of this file.
// Every address is relative, so that the page works under a proxy's path.

export const licences = null;

const GONE = "The emulator does not answer. Is “pegasus console” still running?";
const KEY = `pegasus ${new URL(".", location.href).pathname} token`;
let token = new URLSearchParams(location.search).get("token") ?? storedToken();

/** Stores a `working` token, and gives the last one: for share links, and after a restart. */
function storedToken(working) {
  try {
    if (working) localStorage.setItem(KEY, JSON.stringify({ version: 1, value: working }));
    return JSON.parse(localStorage.getItem(KEY)).value;
  } catch {
    return "";
  }
}

function withToken(target) {
  const address = new URL(target, import.meta.url);
  address.searchParams.set("token", token);
  return address.href;
}

export function connect(listeners) {
  const socket = new WebSocket(withToken("frames").replace(/^http/, "ws"));
  socket.onopen = () => storedToken(token);
  socket.onmessage = ({ data }) => listeners.changes(JSON.parse(data));
  socket.onclose = async () => {
    const answer = await request("frame").catch(() => null); // a socket does not say why
    const refused = answer?.status === 403;
    listeners.lost(refused ? await answer.text().catch(() => GONE) : GONE);
    if (refused) token = storedToken() || token;
    setTimeout(connect, 1000, listeners);
  };
}

export const request = (target, body) =>
  fetch(withToken(target), body === undefined ? {} : { method: "POST", body });
