// How the page feels: its weight, its first result, its response to a change, and a large file.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { settled, upload } from "../tests/browser/support.js";

/** @typedef {import("@playwright/test").Page} Page */

/**
 * @param {string} measure
 * @param {number} value
 * @param {number} limit
 * @param {string} unit
 */
const row = (measure, value, limit, unit) => ({
  Measure: measure,
  Result: `${Number(value.toPrecision(3))} ${unit}`,
  Target: `${limit} ${unit}, ${value <= limit ? "met" : "missed"}`,
});

/** @param {number[]} values */
const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

/** Runs in the page before its own code: marks each frame that shows a new VaR, and each long task. */
function watch() {
  /** @type {string | null | undefined} */
  let shown;
  new MutationObserver(() => {
    const value = document.querySelector("[data-testid=var]")?.getAttribute("data-value");
    if (value && value !== shown) requestAnimationFrame(() => performance.mark("var"));
    shown = value ?? shown;
  }).observe(document, { subtree: true, childList: true, attributes: true });
  for (const type of ["input", "change"]) addEventListener(type, () => performance.mark("input"), true);
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) performance.mark("long", { detail: duration });
  }).observe({ type: "longtask" });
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
 * The median time that the page takes to follow a field through these values.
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
  return median(times);
}

/**
 * The longest main-thread task since the last call, in milliseconds. Browsers report none under 50.
 * @param {Page} page
 */
function longestTask(page) {
  return page.evaluate(() => {
    const marks = /** @type {PerformanceMark[]} */ (performance.getEntriesByName("long"));
    performance.clearMarks("long");
    return Math.max(0, ...marks.map((mark) => mark.detail));
  });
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
 * @param {import("@playwright/test").Browser} browser
 * @param {{root: string, url: string}} site
 */
export async function onTheSample(browser, site) {
  const firstResults = [];
  for (let repeat = 0; repeat < 7; repeat++) {
    const { page, firstResult } = await visit(browser, site.url);
    firstResults.push(firstResult);
    await settled(page);
    await page.close();
  }
  const { page } = await visit(browser, site.url);
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  const files = new Set([
    "index.html",
    ...fetched.filter((url) => url.startsWith(site.url)).map((url) => url.slice(site.url.length)),
  ]);
  const bytes = [...files].reduce(
    (sum, file) => sum + gzipSync(readFileSync(join(site.root, file)), { level: 9 }).length,
    0,
  );
  await settled(page);
  await longestTask(page);
  const confidence = await response(page, page.getByLabel("Confidence", { exact: true }), [
    "95%",
    "96%",
    "97%",
    "98%",
    "99%",
  ]);
  const holdings = await response(page, page.getByLabel(/^Units of/).first(), ["210", "220", "230", "240", "200"]);
  await settled(page);
  const started = performance.now();
  await page.getByRole("tab", { name: "Backtest" }).click();
  await settled(page);
  const rows = [
    row("Download up to the first result, gzipped", bytes / 1e6, 1.3, "MB"),
    row("First result", median(firstResults) / 1000, 1, "s"),
    row("A change of confidence on screen", confidence, 50, "ms"),
    row("A change of holdings on screen", holdings, 50, "ms"),
    row("Backtest of all methods", (performance.now() - started) / 1000, 5, "s"),
    row("Longest main-thread task over 50 ms meanwhile", await longestTask(page), 50, "ms"),
  ];
  await page.close();
  return rows;
}

/**
 * @param {import("@playwright/test").Browser} browser
 * @param {{root: string, url: string}} site
 * @param {number} pandasSeconds What pandas takes to read the same file.
 */
export async function onALargeFile(browser, site, pandasSeconds) {
  const { page } = await visit(browser, site.url);
  await settled(page);
  await longestTask(page);
  const drop = () => page.locator("input[type=file]").first().setInputFiles(join(site.root, "data/wide.csv"));
  const firstResult = await untilVar(page, drop);
  await settled(page);
  const rows = [
    row("500 series × 5,000 days: first VaR", firstResult / 1000, 3, "s"),
    row("The same, in units of pandas' time to read it", firstResult / 1000 / pandasSeconds, 6, "×"),
    row("The tab's peak memory, until the interval and the record are in", await peakMegabytes(browser), 300, "MB"),
    row("Longest main-thread task over 50 ms meanwhile", await longestTask(page), 50, "ms"),
  ];
  await page.close();
  return rows;
}

/**
 * @param {import("@playwright/test").Browser} browser
 * @param {{root: string, url: string}} site
 */
export async function onADesk(browser, site) {
  const { page } = await visit(browser, site.url);
  await upload(
    page,
    ["desk.csv", "desk-holdings.csv"].map((name) => join(site.root, "data", name)),
  );
  const started = performance.now();
  await page.getByRole("tab", { name: "Backtest" }).click();
  await settled(page);
  const seconds = (performance.now() - started) / 1000;
  if (!(await page.getByRole("tabpanel").innerText()).includes("1,500 days"))
    throw new Error("The desk was not backtested.");
  await page.close();
  return [row("60 stocks, 10 options and 5 bonds: all methods over 1,500 days", seconds, 20, "s")];
}
