// Compiles the page and its workers, and lays out the site. Usage: build.js FOLDER [--quick]
// A quick build is for editing: it is incremental, large and slower to run.
import { spawn } from "node:child_process";
import { cpSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";

import { finishSite } from "./site.js";

const TARGET = "wasm32-unknown-unknown";
const WASM_FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "sign-ext", "reference-types", "multivalue"];

const [site, mode] = process.argv.slice(2);
const isQuick = mode === "--quick";
const targetFolder = process.env.CARGO_TARGET_DIR ?? "target";
// The last site stays whole until the next one is.
const staging = `${site}.new`;
const code = join(staging, "code");

/**
 * @param {string} program
 * @param {string[]} words
 * @returns {Promise<void>}
 */
const run = (program, ...words) =>
  new Promise((resolve, reject) =>
    spawn(program, words, { stdio: "inherit" })
      .on("error", reject)
      .on("exit", (status) => (status === 0 ? resolve() : reject(new Error(`${program} failed.`)))),
  );

/**
 * Builds programs, and binds each to JavaScript.
 * @param {string} profile
 * @param {string} feature
 * @param {Record<string, string>} programs The name of each in the site, with its name in Cargo.toml.
 */
async function compile(profile, feature, programs) {
  const chosen = Object.values(programs).flatMap((program) => ["--bin", program]);
  const features = ["--no-default-features", "--features", feature];
  await run("cargo", "build", "--locked", "--target", TARGET, "--profile", profile, ...features, ...chosen);
  for (const [name, program] of Object.entries(programs)) {
    const built = join(targetFolder, TARGET, profile === "dev" ? "debug" : profile, `${program}.wasm`);
    const options = ["--target", "no-modules", "--no-typescript", ...(isQuick ? ["--no-demangle"] : [])];
    await run("wasm-bindgen", built, ...options, "--out-dir", code, "--out-name", name);
  }
}

/**
 * @param {string} name
 * @param {string} level
 */
function optimise(name, level) {
  const file = join(code, `${name}_bg.wasm`);
  const features = WASM_FEATURES.map((feature) => `--enable-${feature}`);
  // The lowest addresses are the far end of the stack. Saying so lets a load add its own offset.
  const options = ["--one-caller-inline-max-function-size=20", "--low-memory-unused"];
  return run("wasm-opt", level, ...options, ...features, file, "-o", file);
}

async function buildPage() {
  await compile(isQuick ? "page-dev" : "page", "page", { app: "app" });
  if (!isQuick) await optimise("app", "-Os");
}

async function buildWorkers() {
  await compile(isQuick ? "dev" : "worker", "worker", { worker: "worker", unpacker: "unpacker" });
  if (isQuick) {
    for (const ending of [".js", "_bg.wasm"]) cpSync(join(code, `worker${ending}`), join(code, `first${ending}`));
    return;
  }
  const first = compile("worker", "first-engine", { first: "worker" }).then(() => optimise("first", "-O2"));
  await Promise.all([first, optimise("worker", "-O2"), optimise("unpacker", "-O2")]);
}

try {
  rmSync(staging, { recursive: true, force: true });
  mkdirSync(code, { recursive: true });
  await Promise.all([buildPage(), buildWorkers()]);
  finishSite(staging);
  rmSync(site, { recursive: true, force: true });
  renameSync(staging, site);
} catch (error) {
  console.error(`tailgauge: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
