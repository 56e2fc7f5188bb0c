// Times the packaged site and prints the table of docs/performance.md. Arguments name the benchmarks to run.
import { chromium } from "@playwright/test";
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { findProgram } from "../tests/browser/programs.js";
import { serve } from "../tests/browser/server.js";
import { PACKAGE } from "../tests/browser/support.js";
import { ENGINE } from "./engine.js";
import { PAGE } from "./page.js";
import { startPeers } from "./peers.js";

const BENCHMARKS = { ...PAGE, ...ENGINE };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

const root = mkdtempSync(join(tmpdir(), "tailgauge-"));
cpSync(join(PACKAGE, "site"), root, { recursive: true });
mkdirSync(join(root, "data"));
const peers = startPeers(join(root, "data"));
const site = await serve(root);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? findProgram("chromium") });
try {
  console.log(`${cpus().length} cores of ${cpus()[0].model}; Chromium ${browser.version()}\n`);
  console.log("| Benchmark | Measure | Median | Target |\n|---|---|---|---|");
  for (const name of names) {
    for (const { label, values, target, unit } of await BENCHMARKS[name]({ browser, site, peers })) {
      const median = values.toSorted((left, right) => left - right)[values.length >> 1];
      const written = (/** @type {number} */ value) => Number(value.toPrecision(3)) + unit;
      const isMissed = target !== undefined && (unit === "×" ? median < target : median > target);
      const wanted = target === undefined ? "" : written(target) + (isMissed ? ", **missed**" : "");
      console.log(`| \`${name}\` | ${label} | ${written(median)} | ${wanted} |`);
    }
  }
} finally {
  await browser.close();
  peers.stop();
  site.stop();
  rmSync(root, { recursive: true });
}
