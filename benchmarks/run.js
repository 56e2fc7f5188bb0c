// Times the packaged site and prints the tables of docs/performance.md. scripts/benchmark starts it.
import { chromium } from "@playwright/test";
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { findProgram } from "../tests/browser/programs.js";
import { serve } from "../tests/browser/server.js";
import { PACKAGE } from "../tests/browser/support.js";
import { THREADS, againstPeers, atScale } from "./engine.js";
import { onADesk, onALargeFile, onTheSample } from "./page.js";
import { startPeers } from "./peers.js";

/** @param {Record<string, string>[]} rows */
function print(rows) {
  const headings = Object.keys(rows[0]);
  const lines = [headings, headings.map(() => "---"), ...rows.map(Object.values)];
  console.log(`\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}

const root = mkdtempSync(join(tmpdir(), "tailgauge-"));
cpSync(join(PACKAGE, "site"), root, { recursive: true });
mkdirSync(join(root, "data"));
const peers = await startPeers(join(root, "data"));
const site = await serve(root);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? findProgram("chromium") });
try {
  console.log(`${cpus().length} cores of ${cpus()[0].model}; Chromium ${browser.version()}; NumPy on ${peers.blas}`);
  const page = await browser.newPage();
  print(await againstPeers(page, site, peers));
  print(await atScale(page, site));
  await page.close();
  const small = await onTheSample(browser, site);
  const readings = [];
  for (const threads of THREADS) readings.push((await peers.time("reading", threads)).seconds);
  const large = await onALargeFile(browser, site, Math.min(...readings));
  print([...small, ...large, ...(await onADesk(browser, site))]);
} finally {
  await browser.close();
  peers.stop();
  site.stop();
  rmSync(root, { recursive: true });
}
