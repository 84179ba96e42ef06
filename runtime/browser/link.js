// Links the page to the process that serves it.
/* global page */

(() => {
  /** @typedef {News & {version: number, frames: number, textBytes: number, textEnd: number}} Header */

  /** Follows the program until it ends. @returns {Promise<void>} */
  async function follow() {
    for (let query = ""; ; ) {
      const response = await fetch(`state?${query}`);
      const bytes = new Uint8Array(await response.arrayBuffer());
      const textAt = bytes.indexOf(10) + 1;
      /** @type {Header} */
      const head = JSON.parse(new TextDecoder().decode(bytes.subarray(0, textAt)));
      const pixelsAt = textAt + head.textBytes;
      page.show({ ...head, text: bytes.subarray(textAt, pixelsAt), pixels: bytes.subarray(pixelsAt) });
      if (head.ended) return;
      query = `version=${head.version}&frames=${head.frames}&text=${head.textEnd}`;
      await new Promise(resolve => setTimeout(resolve, 8));
    }
  }

  // Requests go one at a time, so that keys keep their order. If one fails, follow says so.
  /** @type {Promise<Response | void>} */
  let sent = Promise.resolve();
  page.connect((action, text) => {
    sent = sent.then(() => fetch(`act?action=${action}`, { method: "POST", body: text })).catch(() => {});
  });
  follow().catch(() => page.end(-1, "The connection to the program was lost."));
})();
