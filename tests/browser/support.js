// What the browser tests share. Every test also fails on an uncaught error, an alert or a request
// to another origin.
import { test as base, expect } from "@playwright/test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { serve } from "./server.js";

/** @typedef {import("@playwright/test").Page} Page */

export const ROOT = resolve(import.meta.dirname, "../..");
export const PACKAGE = process.env.TAILGAUGE_PACKAGE ?? join(ROOT, "package");
/** The command, as `cargo test` or `cargo build` leaves it. */
export const COMMAND = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug/tailgauge");
export const REFERENCE_DATA = join(ROOT, "../shared/data");
export const STOCKS = join(ROOT, "samples/us-stocks.csv");
export const RATES = join(ROOT, "samples/euro-rates.csv");
export const TABS = ["Risk", "Compare", "Backtest", "Portfolio", "Stress", "Diagnostics", "Data", "Learn"];

/** @type {import("@playwright/test").Fixtures<{site: Awaited<ReturnType<typeof serve>>}, {}, import("@playwright/test").PlaywrightTestArgs>} */
const fixtures = {
  site: async ({}, use) => {
    const site = await serve(join(PACKAGE, "site"));
    await use(site);
    site.stop();
  },
  page: async ({ page, context }, use) => {
    /** @type {string[]} */
    const faults = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (message) => /panicked/.test(message.text()) && faults.push(message.text()));
    context.on("request", (request) => {
      if (!/^(http:\/\/127\.0\.0\.1:\d+\/|blob:|data:|file:)/.test(request.url())) faults.push(request.url());
    });
    page.on("dialog", (dialog) => {
      if (dialog.type() !== "beforeunload") faults.push(`alert ${dialog.message()}`);
      dialog.accept();
    });
    await use(page);
    expect(faults).toEqual([]);
  },
};
export const test = base.extend(fixtures);
export { expect };

export function needsReferenceData() {
  test.skip(!existsSync(REFERENCE_DATA), "needs the reference data");
}

/** @param {Page | import("@playwright/test").FrameLocator} page */
export async function settled(page) {
  await page.locator("main[aria-busy=false]").waitFor({ state: "attached", timeout: 150_000 });
}

/**
 * @param {Page} page
 * @param {string} url
 */
export async function visit(page, url) {
  await page.goto(url);
  await settled(page);
}

/**
 * The workers that still answer, oldest first. One that has been ended stays listed for a moment.
 * @param {Page} page
 */
export async function liveWorkers(page) {
  const answers = await Promise.allSettled(page.workers().map((worker) => worker.evaluate("0").then(() => worker)));
  return answers.flatMap((answer) => (answer.status === "fulfilled" ? [answer.value] : []));
}

/**
 * The unrounded figure, once the page has finished.
 * @param {Page | import("@playwright/test").FrameLocator} page
 * @param {string} id
 */
export async function figure(page, id = "var") {
  await settled(page);
  return Number(await page.getByTestId(id).getAttribute("data-value"));
}

/**
 * @param {Page} page
 * @param {string} name
 */
export async function openTab(page, name) {
  await page.getByRole("tab", { name }).click();
  await settled(page);
}

/**
 * @param {Page} page
 * @param {Parameters<Page["setInputFiles"]>[1]} files
 */
export async function upload(page, files) {
  await page.locator("input[type=file]").first().setInputFiles(files);
  await settled(page);
}

/**
 * @param {string} name
 * @param {string | Buffer} content
 */
export const file = (name, content) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });

/**
 * Types in, or chooses from, the field with this label.
 * @param {Page | import("@playwright/test").Locator} scope
 * @param {Record<string, string>} values
 */
export async function enter(scope, values) {
  for (const [label, value] of Object.entries(values)) {
    const field = scope.getByLabel(label, { exact: true }).first();
    if (await field.evaluate((element) => element.tagName === "SELECT")) {
      await field.selectOption(value);
    } else {
      await field.fill(value);
      await field.press("Enter");
    }
  }
}

/**
 * Presses a button and returns the file that it gives.
 * @param {Page} page
 * @param {string | RegExp} name
 * @param {"button" | "link"} role
 */
export async function download(page, name, role = "button") {
  const started = page.waitForEvent("download", { timeout: 150_000 });
  await page.getByRole(role, { name }).first().click();
  const result = await started;
  const path = test.info().outputPath(result.suggestedFilename());
  await result.saveAs(path);
  return { path, bytes: readFileSync(path) };
}

/**
 * A column of a plain CSV file, by date.
 * @param {string} path
 * @param {string} name
 */
export function column(path, name) {
  const [headings, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return new Map(rows.map((row) => [row[0], Number(row[headings.indexOf(name)])]));
}

/**
 * Historical VaR at 99% on 500 days of the stock sample, worked out here: the fifth worst loss.
 * @param {Record<string, number>} holdings Units by name.
 */
export function historicalVar(holdings) {
  const losses = Array(500).fill(0);
  for (const [name, units] of Object.entries(holdings)) {
    const prices = [...column(STOCKS, name).values()].slice(-501);
    losses.forEach((_, day) => (losses[day] -= units * prices[500] * (prices[day + 1] / prices[day] - 1)));
  }
  return losses.sort((left, right) => right - left)[4];
}

/**
 * The path of the stock sample with spaces after each row, which make it a large file with known answers.
 * @param {number} megabytes
 */
export function paddedStocks(megabytes) {
  const [rows, path] = [readFileSync(STOCKS, "utf8").trim().split("\n"), test.info().outputPath("padded.csv")];
  writeFileSync(path, rows.map((row) => row.padEnd((megabytes * 1e6) / rows.length)).join("\n"));
  return path;
}

/**
 * The units of the stock sample that equal weights of 100,000 buy.
 * @returns {Record<string, number>}
 */
export const equalUnits = () =>
  Object.fromEntries(
    Object.keys(SAMPLE_HOLDINGS).map((name) => [name, 20_000 / Number([...column(STOCKS, name).values()].at(-1))]),
  );

export const SINGLE_FILE = pathToFileURL(join(PACKAGE, "tailgauge.html")).href;
export const HISTORICAL = { Method: "historical", "Window (days)": "500" };
export const SAMPLE_HOLDINGS = { AAPL: 200, JPM: 150, JNJ: 100, WMT: 120, XOM: 200 };

/**
 * Goes to a section by the tab's list, which unfolds it.
 * @param {Page} page
 * @param {string} name
 */
export async function reveal(page, name) {
  await page.getByRole("navigation", { name: "Sections" }).getByRole("button", { name, exact: true }).click();
  await settled(page);
}

/**
 * Makes the report, and returns its path.
 * @param {Page} page
 * @param {Record<string, string>} fields
 * @param {string[]} appendices
 */
export async function report(page, fields = {}, appendices = []) {
  await page.getByRole("button", { name: "Make a report" }).click();
  const dialog = page.getByRole("dialog");
  for (const [label, text] of Object.entries(fields)) await dialog.getByLabel(label, { exact: true }).fill(text);
  for (const label of appendices) await dialog.getByLabel(label).check();
  return (await download(page, "Download the report")).path;
}
