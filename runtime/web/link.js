// Links the page to a worker that runs the program.
/* global page, byId */

(() => {
  const argumentsField = /** @type {HTMLInputElement} */ (byId("arguments"));
  const settings = new URLSearchParams(location.search);
  const workersForbidden = "it needs a worker, which the site's Content-Security-Policy forbids (worker-src must allow blob:)";
  /** @type {Worker | undefined} */
  let worker;

  /** @returns {Promise<ArrayBuffer>} */
  async function unpack() {
    const text = atob(byId("module").textContent ?? "");
    const packed = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
    return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }

  const module = unpack();
  const script = URL.createObjectURL(new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" }));

  /** @returns {void} */
  function dismiss() {
    worker?.terminate();
    worker = undefined;
  }

  /** @param {string} cause @returns {void} */
  function fail(cause) {
    dismiss();
    page.end(-1, `This browser could not run the program: ${cause}`);
  }

  /** @returns {Promise<void>} */
  async function start() {
    const bytes = await module;
    dismiss();
    page.clear();
    const own = (worker = new Worker(script));
    own.onerror = event => worker === own && fail(event.message || workersForbidden);
    own.onmessage = (/** @type {MessageEvent<News>} */ event) => {
      if (worker !== own) return;
      page.show(event.data);
      if (event.data.ended) dismiss();
    };
    own.postMessage({ module: bytes, arguments: argumentsField.value, frames: Number(settings.get("frames")) || 0 });
  }

  /** @returns {void} */
  function restart() {
    start().catch(error => fail(String(error)));
  }

  page.connect((action, text = "") => {
    const asked = worker;
    asked?.postMessage({ action, text });
    if (action !== "stop") return;
    // The program normally ends by itself, and hands over its last output and files.
    setTimeout(() => {
      if (!asked || worker !== asked) return;
      dismiss();
      page.end(page.stoppedStatus, "");
    }, 500);
  });
  byId("restart").hidden = byId("start").hidden = false;
  byId("restart").onclick = restart;
  byId("start").onsubmit = event => {
    event.preventDefault();
    argumentsField.blur();
    restart();
  };
  argumentsField.value = settings.get("arguments") ?? byId("defaults").getAttribute("value") ?? "";
  restart();
})();
