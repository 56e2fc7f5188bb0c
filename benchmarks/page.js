// How the page feels: its weight, its first result, its response to a change, and a large file.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { openTab, settled } from "../tests/browser/support.js";

/** @typedef {import("@playwright/test").Page} Page */
/**
 * @typedef {object} Setup
 * @property {import("@playwright/test").Browser} browser
 * @property {Awaited<ReturnType<typeof import("../tests/browser/server.js").serve>>} site
 * @property {ReturnType<typeof import("./peers.js").startPeers>} peers
 */
/** @typedef {(setup: Setup) => Promise<{label: string, values: number[], target?: number, unit: string}[]>} Benchmark */

/** Runs in the page before its own code: marks each frame that shows a new VaR, and each input. */
function watch() {
  /** @type {string | null | undefined} */
  let shown;
  new MutationObserver(() => {
    const value = document.querySelector("[data-testid=var]")?.getAttribute("data-value");
    if (value && value !== shown) requestAnimationFrame(() => performance.mark("var"));
    shown = value ?? shown;
  }).observe(document, { subtree: true, childList: true, attributes: true });
  for (const type of ["input", "change"]) addEventListener(type, () => performance.mark("input"), true);
}

/**
 * The milliseconds from the input that `act` makes, or from the start of the visit, to a new VaR on screen.
 * @param {Page} page
 * @param {() => Promise<unknown>} act
 */
async function untilVar(page, act) {
  await page.evaluate(() => ["var", "input"].forEach((name) => performance.clearMarks(name)));
  await act();
  await page.waitForFunction(() => performance.getEntriesByName("var").length, null, { polling: 50, timeout: 120_000 });
  return page.evaluate(() => {
    const [shown, input] = ["var", "input"].map((name) => performance.getEntriesByName(name)[0]?.startTime ?? 0);
    return shown - input;
  });
}

/**
 * The milliseconds that the page takes to follow a field to each of these values.
 * @param {Page} page
 * @param {import("@playwright/test").Locator} field
 * @param {string[]} values
 */
async function response(page, field, values) {
  const times = [];
  for (const value of values) {
    await settled(page);
    times.push(await untilVar(page, () => field.fill(value).then(() => field.press("Enter"))));
  }
  return times;
}

/**
 * The most memory that any tab has held, workers included. It reads Linux's own count.
 * @param {import("@playwright/test").Browser} browser
 */
async function peakMegabytes(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const tabs = processInfo.filter(({ type }) => type === "renderer");
  return Math.max(
    ...tabs.map(({ id }) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))?.[1]) / 1000),
  );
}

/**
 * @param {import("@playwright/test").Browser} browser
 * @param {string} url
 */
async function visit(browser, url) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(watch);
  return { page, firstResult: await untilVar(page, () => page.goto(url)) };
}

/**
 * Opens the page, gives it the file of 500 series, and waits until it has finished.
 * @param {Setup} setup
 */
async function visitWithLargeFile({ browser, site, peers }) {
  await peers.time("wide");
  const { page } = await visit(browser, site.url);
  await settled(page);
  const drop = () => page.locator("input[type=file]").first().setInputFiles(join(site.root, "data/wide.csv"));
  const firstVar = await untilVar(page, drop);
  await settled(page);
  return { page, firstVar };
}

/** @type {Record<string, Benchmark>} */
export const PAGE = {
  async download({ browser, site }) {
    /** @type {string[]} */
    const served = [];
    site.answer = (path) => void served.push(path);
    const { page } = await visit(browser, site.url);
    const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
    const first = fetched.filter((url) => url.startsWith(site.url)).map((url) => url.slice(site.url.length));
    // The service worker is ready once it holds all that the page needs offline.
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    await settled(page);
    await page.close();
    /** @param {string[]} paths */
    const megabytes = (paths) =>
      [...new Set(["index.html", ...paths.filter(Boolean)])]
        .map((path) => join(site.root, path))
        .filter(existsSync)
        .reduce((sum, file) => sum + gzipSync(readFileSync(file), { level: 9 }).length / 1e6, 0);
    return [
      { label: "Download to the first result, gzipped", values: [megabytes(first)], target: 1.9, unit: " MB" },
      { label: "Download in all, gzipped", values: [megabytes(served)], target: 2.8, unit: " MB" },
    ];
  },

  async "first-result"({ browser, site }) {
    const values = [];
    for (let round = 0; round < 7; round++) {
      const { page, firstResult } = await visit(browser, site.url);
      values.push(firstResult / 1000);
      await settled(page);
      await page.close();
    }
    return [{ label: "First result", values, target: 1.2, unit: " s" }];
  },

  async change({ browser, site }) {
    const { page } = await visit(browser, site.url);
    const confidence = page.getByLabel("Confidence", { exact: true });
    const levels = await response(page, confidence, ["95%", "96%", "97%", "98%", "99%"]);
    const holdings = await response(page, page.getByLabel(/^Units of/).first(), ["210", "220", "230", "240", "200"]);
    await page.close();
    return [
      { label: "A change of confidence", values: levels, target: 60, unit: " ms" },
      { label: "A change of holdings", values: holdings, target: 60, unit: " ms" },
    ];
  },

  async "large-file"(setup) {
    const [seconds, megabytes] = /** @type {number[][]} */ ([[], []]);
    for (let round = 0; round < 5; round++) {
      const { page, firstVar } = await visitWithLargeFile(setup);
      seconds.push(firstVar / 1000);
      megabytes.push(await peakMegabytes(setup.browser));
      await page.close();
    }
    return [
      { label: "500 series: first VaR", values: seconds, target: 0.8, unit: " s" },
      { label: "500 series: peak memory", values: megabytes, target: 350, unit: " MB" },
    ];
  },

  async "backtest-tab"(setup) {
    const [seconds, megabytes] = /** @type {number[][]} */ ([[], []]);
    for (let round = 0; round < 3; round++) {
      const { page } = await visitWithLargeFile(setup);
      const started = performance.now();
      await openTab(page, "Backtest");
      seconds.push((performance.now() - started) / 1000);
      megabytes.push(await peakMegabytes(setup.browser));
      // A tab that had failed would have been quick.
      await page.getByTestId("violations-filtered").first().waitFor({ state: "attached" });
      await page.close();
    }
    return [
      { label: "500 series, 4,000 days: the whole Backtest tab", values: seconds, target: 60, unit: " s" },
      { label: "The same: peak memory", values: megabytes, unit: " MB" },
    ];
  },
};
