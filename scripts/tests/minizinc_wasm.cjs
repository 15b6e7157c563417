// Runs the compiler in MiniZinc's npm package any number of times in one process: node minizinc_wasm.cjs PACKAGE
//
// The package's compiler is a web worker. Each line of stdin is a message to it in JSON, such as
// {"args": [...], "files": {name: text}, "outputFiles": [name]}, and each line of stdout is its reply.
const fs = require("fs");
const path = require("path");
const readline = require("readline");
const vm = require("vm");

const dist = path.resolve(process.argv[2], "dist");
const worker = path.join(dist, "minizinc-worker.js");
let listener, resolveReply;

function ask(data) {
  return new Promise((resolve) => {
    resolveReply = resolve;
    listener({ data });
  });
}

async function serve() {
  await ask({ wasmURL: path.join(dist, "minizinc.wasm"), dataURL: path.join(dist, "minizinc.data") });
  for await (const line of readline.createInterface({ input: process.stdin })) {
    process.stdout.write(`${JSON.stringify(await ask(JSON.parse(line)))}\n`);
  }
  // The compiler has left the status of its last run.
  process.exitCode = 0;
}

Object.assign(globalThis, {
  require,
  __dirname: dist,
  __filename: worker,
  // With `fetch`, older releases take their own files' paths for URLs.
  fetch: undefined,
  addEventListener: (_, callback) => (listener = callback),
  postMessage: (reply) => setImmediate(resolveReply, reply),
});
vm.runInThisContext(fs.readFileSync(worker, "utf8"));
serve();
