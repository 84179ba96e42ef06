// The page's own behaviour. A link, which follows this script, joins it to a program.
// @ts-check
"use strict";
/* exported page, byId */

/**
 * What has happened to a program. Pixels are RGBA, and files are those that it has written.
 * @typedef {object} News
 * @property {Uint8Array} [text]
 * @property {Uint8Array<ArrayBuffer>} [pixels]
 * @property {number} width
 * @property {number} height
 * @property {boolean} paused
 * @property {string} wants "line", "keys" or ""
 * @property {boolean} ended
 * @property {number} status
 * @property {string} message
 * @property {{name: string, data: Uint8Array<ArrayBuffer>}[]} [files]
 */

/** @type {(id: string) => HTMLElement} */
const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

const page = (() => {
  const canvas = /** @type {HTMLCanvasElement} */ (byId("screen"));
  const line = /** @type {HTMLInputElement} */ (byId("line"));
  const keptCharacters = 100000;
  const stoppedStatus = 130;
  /** What a terminal sends for these. @type {Record<string, string | undefined>} */
  const namedKeys = {
    ArrowUp: "\x1b[A", ArrowDown: "\x1b[B", ArrowRight: "\x1b[C", ArrowLeft: "\x1b[D", Enter: "\n", Escape: "\x1b", Backspace: "\x7f",
  };

  /** @type {(action: string, text?: string) => void} */
  let act = () => {};
  let state = { paused: false, wants: "", ended: false };
  let decoder = new TextDecoder();
  // Text waits in unshown until the browser has had a rest as long as it took to show the last.
  let unshown = "";
  let shownCharacters = 0;
  let restUntil = 0;
  let timer = 0;
  let following = true;
  let scrolledTo = 0;
  /** What has been sent of the word that a phone's keyboard is composing. */
  let composed = "";

  /** Scales by a whole number of the display's pixels where the picture fits, so that all are one size. @returns {void} */
  function fit() {
    const stage = byId("stage");
    const room = devicePixelRatio * Math.min(stage.clientWidth / canvas.width, stage.clientHeight / canvas.height);
    const scale = (room >= 1 ? Math.floor(room) : room) / devicePixelRatio;
    canvas.style.width = `${canvas.width * scale}px`;
    canvas.style.height = `${canvas.height * scale}px`;
  }

  /** @param {ImageData} picture @returns {void} */
  function paint(picture) {
    if (byId("picture").hidden) {
      canvas.width = picture.width;
      canvas.height = picture.height;
      byId("picture").hidden = byId("save").hidden = false;
      fit();
    }
    canvas.getContext("2d")?.putImageData(picture, 0, 0);
  }

  /** @param {Node} node @returns {void} */
  function append(node) {
    const box = byId("text");
    noteScroll();
    box.append(node);
    shownCharacters += node.textContent?.length ?? 0;
    while (shownCharacters > keptCharacters && box.firstChild) {
      const oldest = box.firstChild.textContent ?? "";
      const dropped = Math.min(oldest.length, shownCharacters - keptCharacters);
      if (dropped === oldest.length) box.firstChild.remove();
      else box.firstChild.textContent = oldest.slice(dropped);
      shownCharacters -= dropped;
      byId("dropped").hidden = false;
    }
    follow();
  }

  /** @returns {void} */
  function follow() {
    const box = byId("text");
    if (following) box.scrollTop = box.scrollHeight;
    scrolledTo = box.scrollTop;
  }

  /** Only scrolling up stops the console from following. A change of its size does not. @returns {void} */
  function noteScroll() {
    const box = byId("text");
    following = box.scrollTop + box.clientHeight >= box.scrollHeight - 8 || (following && box.scrollTop >= scrolledTo);
    scrolledTo = box.scrollTop;
  }

  /** @returns {void} */
  function showText() {
    clearTimeout(timer);
    timer = 0;
    if (unshown === "") return;
    const started = performance.now();
    append(document.createTextNode(unshown));
    unshown = "";
    restUntil = performance.now() + 3 * (performance.now() - started);
  }

  /** @param {Uint8Array} bytes @returns {void} */
  function addText(bytes) {
    unshown += decoder.decode(bytes, { stream: true });
    if (unshown.length > keptCharacters) {
      unshown = unshown.slice(-keptCharacters);
      byId("dropped").hidden = false;
    }
    timer ||= setTimeout(showText, restUntil - performance.now());
  }

  /** @param {string} name @param {Uint8Array<ArrayBuffer>} data @returns {void} */
  function offerFile(name, data) {
    const list = byId("files");
    const link = [...list.querySelectorAll("a")].find(old => old.textContent === name) ?? list.appendChild(document.createElement("a"));
    URL.revokeObjectURL(link.href);
    link.textContent = name;
    link.download = name.replace(/.*\//, "");
    link.href = URL.createObjectURL(new Blob([data], { type: "application/octet-stream" }));
    list.hidden = false;
  }

  /** @param {string} text @param {string} mood @returns {void} */
  function setStatus(text, mood) {
    if (byId("status").textContent !== text) byId("status").textContent = text;
    byId("status").className = mood;
  }

  /** @param {News} news @returns {void} */
  function showState(news) {
    const wants = news.ended ? "" : news.wants;
    const changed = wants !== state.wants;
    state = { paused: news.paused && !news.ended, wants, ended: news.ended };
    byId("pause").textContent = state.paused ? "Resume" : "Pause";
    byId("pause").toggleAttribute("disabled", news.ended);
    byId("stop").toggleAttribute("disabled", news.ended);
    byId("pad").hidden = wants !== "keys";
    byId("send").hidden = wants === "keys";
    line.placeholder = wants === "keys" ? "any key" : "";
    // The line stays between reads, so that it keeps the focus and what is typed ahead.
    byId("input").hidden = news.ended || (wants === "" && byId("input").hidden);
    if (changed && wants !== "" && document.activeElement !== byId("arguments")) (wants === "line" ? line : canvas).focus();

    if (news.ended && news.status === stoppedStatus) setStatus("Stopped", "");
    else if (news.ended) setStatus(news.status < 0 ? "Ended" : `Ended with status ${news.status}`, news.status === 0 ? "good" : "bad");
    else if (state.paused) setStatus("Paused", "");
    else if (wants === "line") setStatus("Waiting for input", "waiting");
    else setStatus("Running", "good");
    byId("message").textContent = news.message;
    byId("message").hidden = news.message === "";
  }

  /** @param {News} news @returns {void} */
  function show(news) {
    if (news.text?.length) addText(news.text);
    if (news.pixels?.length) {
      paint(new ImageData(new Uint8ClampedArray(news.pixels.buffer, news.pixels.byteOffset, news.pixels.length), news.width, news.height));
    }
    for (const file of news.files ?? []) offerFile(file.name, file.data);
    if (news.ended) unshown += decoder.decode();
    if (news.ended || news.wants === "line") showText();
    showState(news);
  }

  /** @param {number} status is -1 if there is none @param {string} message @returns {void} */
  function end(status, message) {
    show({ width: 0, height: 0, paused: false, wants: "", ended: true, status, message });
  }

  /** Makes the page ready for a new run. @returns {void} */
  function clear() {
    decoder = new TextDecoder();
    unshown = line.value = "";
    shownCharacters = scrolledTo = 0;
    following = true;
    byId("text").replaceChildren();
    for (const link of byId("files").querySelectorAll("a")) {
      URL.revokeObjectURL(link.href);
      link.remove();
    }
    byId("files").hidden = byId("dropped").hidden = byId("input").hidden = true;
    canvas.getContext("2d")?.clearRect(0, 0, canvas.width, canvas.height);
    show({ width: 0, height: 0, paused: false, wants: "", ended: false, status: 0, message: "" });
  }

  /** Leaves to the browser the keys that work its controls. @param {KeyboardEvent} event @returns {void} */
  function onKey(event) {
    const target = event.target;
    if (target === line && event.ctrlKey && event.key === "d") {
      event.preventDefault();
      endInput();
    }
    const key = namedKeys[event.key] ?? ([...event.key].length === 1 ? event.key : undefined);
    const presses = (target instanceof HTMLButtonElement || target instanceof HTMLAnchorElement) && (key === " " || key === "\n");
    const types = target === byId("arguments") || (target === line && state.wants !== "keys");
    // Option on a Mac, and AltGr, which may come as Ctrl and Alt, are how many keyboards type signs.
    const typesSign = event.getModifierState("AltGraph") || (event.altKey && /^[^a-z0-9 ]$/iu.test(event.key));
    const shortcut = event.metaKey || ((event.ctrlKey || event.altKey) && !typesSign);
    if (key === undefined || presses || types || shortcut || event.isComposing || state.ended) return;
    act("keys", key);
    if (state.wants === "keys") event.preventDefault();
  }

  /** A phone's keyboard reports no keys, only what they do to a field. @param {boolean} composing @returns {void} */
  function takeTyped(composing) {
    if (state.wants !== "keys") return;
    if (line.value.length > composed.length) act("keys", line.value.slice(composed.length));
    if (!composing) line.value = "";
    composed = line.value;
  }

  /** @param {string} text @returns {void} */
  function send(text) {
    const echo = document.createElement("span");
    echo.textContent = text;
    showText();
    following = true;
    append(echo);
    act("line", text);
    line.value = "";
  }

  /** @returns {void} */
  function endInput() {
    if (line.value !== "" && state.wants !== "keys") send(line.value);
    act("end");
  }

  document.addEventListener("keydown", onKey);
  line.addEventListener("input", event => takeTyped(event instanceof InputEvent && event.isComposing));
  line.addEventListener("compositionend", () => takeTyped(false));
  byId("input").onsubmit = event => {
    event.preventDefault();
    send(`${line.value}\n`);
  };
  for (const button of byId("pad").querySelectorAll("button")) button.onclick = () => act("keys", namedKeys[button.value]);
  // A button that was clicked would keep the focus, and take the space bar from the guest.
  document.addEventListener("click", event => {
    if (event.detail > 0 && event.target instanceof HTMLButtonElement && state.wants === "keys") canvas.focus({ preventScroll: true });
  });
  byId("end").onclick = endInput;
  byId("pause").onclick = () => act(state.paused ? "resume" : "pause");
  byId("stop").onclick = () => act("stop");
  byId("save").onclick = () => {
    const link = document.createElement("a");
    link.download = `${document.title}.png`;
    link.href = canvas.toDataURL("image/png");
    link.click();
  };
  new ResizeObserver(fit).observe(byId("stage"));
  new ResizeObserver(follow).observe(byId("text"));
  byId("text").onscroll = noteScroll;

  /** @param {(action: string, text?: string) => void} action passes on what the viewer does @returns {void} */
  function connect(action) { act = action; }

  return { connect, show, end, clear, stoppedStatus };
})();
