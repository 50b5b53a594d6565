// Calls the module that wasm-bindgen wrote to the folder given.
const assert = require("node:assert/strict");
const file = require("node:path").resolve(process.argv[2], "logstar_browser.js");

const { components, hash } = require(file);
assert.deepEqual(components(["d", "x", "b"], ["b", "y", "c"]), ["d,b", "b,b", "x,x", "y,x", "c,b"]);

const path = Array.from({ length: 200_000 }, (_, number) => `id-${number}`);
assert(components(path.slice(1), path.slice(0, -1)).every((line) => line.endsWith(",id-0")));

// With no randomness, two instances would draw the same first key.
const firstHash = () => (delete require.cache[file], require(file).hash("text"));
assert.notEqual(firstHash(), firstHash());
assert.notEqual(hash("text"), hash("text"));
console.log("4 passed, 0 failed");
