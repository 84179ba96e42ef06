// Runs the program in a worker, after Go's own support script. Package web is the other side of vm2go.
// @ts-check

(() => {
  /** @typedef {{importObject: WebAssembly.Imports, run: (instance: WebAssembly.Instance) => Promise<void>}} GoRuntime */
  /** @typedef {{module: ArrayBuffer, arguments: string, frames: number}} Start */
  /** @typedef {{action: string, text: string}} Action */

  /** What the viewer has done, until the program takes it. @type {Action[]} */
  const actions = [];
  const turns = new MessageChannel();
  const vm2go = {
    arguments: "",
    frames: 0,
    actions,
    /** The program sets this. @type {() => void} */
    onAction: () => {},
    /** Calls back once waiting messages have had their turn. A timer would take milliseconds. @param {() => void} resume */
    breathe(resume) {
      turns.port1.onmessage = resume;
      turns.port2.postMessage(null);
    },
  };
  const scope = /** @type {typeof self & {Go: new () => GoRuntime, vm2go: typeof vm2go}} */ (self);
  scope.vm2go = vm2go;

  /** @param {Start} start @returns {Promise<void>} */
  async function run(start) {
    vm2go.arguments = start.arguments;
    vm2go.frames = start.frames;
    const go = new scope.Go();
    const { instance } = await WebAssembly.instantiate(start.module, go.importObject);
    await go.run(instance);
    // After a proper end the page no longer listens.
    throw new Error("it has run out of memory, or has crashed");
  }

  onmessage = (/** @type {MessageEvent<Start | Action>} */ { data }) => {
    if ("module" in data) {
      run(data).catch(error => reportError(error));
    } else {
      actions.push(data);
      vm2go.onAction();
    }
  };
})();
