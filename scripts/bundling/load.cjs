// Loads engine.js, which is most of the time that a short command or a new thread takes. The build leaves V8's
// compiled form of it alongside. On any other Node than the one that built it, the source is compiled as usual.

const { existsSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const SOURCE = join(__dirname, "engine.js");
const COMPILED = join(__dirname, `engine.${process.version}-${process.platform}-${process.arch}.cache`);

/** The build asks to `keep`. V8 compiles a function at its first call, so what then runs decides what is kept. */
exports.load = ({ keep = false } = {}) => {
  const cachedData = existsSync(COMPILED) ? readFileSync(COMPILED) : undefined;
  const script = new Script(readFileSync(SOURCE, "latin1"), { filename: SOURCE, cachedData });
  if (keep) process.on("exit", () => writeFileSync(COMPILED, script.createCachedData()));
  const starters = {};
  script.runInThisContext()(starters, require, SOURCE);
  return starters;
};
