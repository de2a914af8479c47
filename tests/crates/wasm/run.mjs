// Runs every case in the WebAssembly file that the argument names.
import assert from "node:assert";
import { readFileSync } from "node:fs";

const module = new WebAssembly.Module(readFileSync(process.argv[2]));
const cases = WebAssembly.Module.exports(module)
  .map(({ name }) => name)
  .filter((name) => name.startsWith("case_"));
assert(cases.length > 0, "the module exports no cases");

function instantiate() {
  const print_error = (start, length) => {
    console.error(Buffer.from(exports.memory.buffer, start, length).toString());
  };
  const { exports } = new WebAssembly.Instance(module, { host: { print_error } });
  // A module that exports this function leaves it to the host to run the constructors.
  exports.__wasm_call_ctors?.();
  return exports;
}

for (const name of cases) {
  // A panic leaves an instance unusable, so each case has its own.
  const exports = instantiate();
  try {
    exports[name]();
    // Unless the host runs the constructors, a second call runs them again.
    exports[name]();
    console.log(`${name} ... ok`);
  } catch (error) {
    console.log(`${name} ... FAILED: ${error}`);
    process.exitCode = 1;
  }
}
