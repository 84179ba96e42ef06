// Runs a wasip1/wasm build under Node: node wasi.mjs FILE.wasm [INPUT...]
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";

// With fast calls, Node 20 crashes in WASI once a module's memory has grown large.
setFlagsFromString("--no-turbo-fast-api-calls");
// The guest's standard error is no place for the warning that WASI is experimental.
process.removeAllListeners("warning");
const { WASI } = await import("node:wasi");

const wasi = new WASI({
  version: "preview1",
  args: process.argv.slice(2),
  env: { ...process.env, PWD: process.cwd() },
  preopens: { "/": "/" },
  returnOnExit: true,
});
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), wasi.getImportObject());
process.exitCode = wasi.start(instance);
