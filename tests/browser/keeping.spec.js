import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  HISTORICAL,
  ROOT,
  SAMPLE_HOLDINGS,
  STOCKS,
  download,
  enter,
  expect,
  figure,
  file,
  historicalVar,
  openTab,
  settled,
  test,
  upload,
  visit,
} from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const FIXTURES = join(import.meta.dirname, "fixtures");
const OWN = { AAPL: 7, XOM: -3 };

/**
 * @param {Page} page
 * @param {string} url
 */
async function startOwnWork(page, url) {
  await visit(page, url);
  await upload(page, [file("mine.csv", readFileSync(STOCKS)), file("held.csv", "name,units\nAAPL,7\nXOM,-3")]);
  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(historicalVar(OWN), 6);
}

/** @param {Page} page */
const storedKeys = (page) => page.evaluate(async () => [...(await host.restore()).keys()]);

test("work survives a reload and a look at a sample, until it is forgotten", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await page.reload();
  expect(await figure(page)).toBeCloseTo(historicalVar(OWN), 6);
  await visit(page, `${site.url}index.html#sample=currencies`);
  await enter(page, { "In use": "Back to mine.csv" });
  await settled(page);
  await visit(page, site.url);
  expect(await figure(page)).toBeCloseTo(historicalVar(OWN), 6);

  await page.getByRole("button", { name: "Forget my data" }).click();
  await settled(page);
  expect(await storedKeys(page)).toEqual([]);
  await page.reload();
  await expect(page.getByRole("tabpanel")).toContainText("Sample: Five US stocks");
});

for (const [fault, script] of Object.entries({
  blocked: () =>
    (IDBFactory.prototype.open = () => {
      throw new DOMException("Denied", "SecurityError");
    }),
  full: () =>
    (IDBObjectStore.prototype.put = () => {
      throw new DOMException("Full", "QuotaExceededError");
    }),
})) {
  test(`${fault} storage is reported, and the page goes on`, async ({ page, site }) => {
    await page.addInitScript(script);
    await startOwnWork(page, site.url);
    await expect(page.getByText("storage is blocked or full")).toBeVisible();
  });
}

test("removing a holding or a file can be undone", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await page.getByRole("button", { name: "Remove XOM" }).click();
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 7 }), 6);
  await page.getByRole("button", { name: "Remove mine.csv" }).click();
  await expect(page.getByRole("tabpanel")).toContainText("no data");
  await page.getByRole("status").getByRole("button", { name: "Undo" }).click();
  await page.keyboard.press("Control+z");
  expect(await figure(page)).toBeCloseTo(historicalVar(OWN), 6);
});

test("a saved analysis gives the same figures on the page and on the command line", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  const { path, bytes } = await download(page, "Save the analysis");
  const output = execFileSync("cargo", ["run", "--quiet", "--", "run", path, "--json"], { cwd: ROOT });
  expect(JSON.parse(output.toString()).results[0].var).toBeCloseTo(await figure(page), 9);

  await enter(page, { "In use": "currencies" });
  const sample = await figure(page);
  const newer = bytes.toString().replace('"version": 1', '"version": 2');
  for (const [content, message] of [
    [bytes.toString().slice(0, 900), "damaged"],
    [newer, "newer Tailgauge"],
  ]) {
    await upload(page, file("analysis.json", content));
    await expect(page.getByRole("alert").filter({ hasText: message })).toBeVisible();
    expect(await figure(page)).toBe(sample);
  }
  await upload(page, path);
  expect(await figure(page)).toBeCloseTo(historicalVar(OWN), 6);
});

test("the files and links of version 1 still open", async ({ page, site }) => {
  const [settings, data] = readFileSync(join(FIXTURES, "version-1-links.txt"), "utf8").trim().split("\n");
  await visit(page, site.url + settings);
  expect(await figure(page)).toBeCloseTo(historicalVar(SAMPLE_HOLDINGS), 6);
  // Ten shares, and the worst of ten daily changes is a fall of 4.
  await visit(page, site.url + data);
  expect(await figure(page)).toBeCloseTo(40, 9);
  await enter(page, { "In use": "stocks" });
  await upload(page, join(FIXTURES, "version-1.json"));
  expect(await figure(page)).toBeCloseTo(40, 9);
});

test("a link holds one's own data only when asked", async ({ page, site, browser }) => {
  await startOwnWork(page, site.url);
  await page.getByRole("button", { name: "Share" }).click();
  const link = page.getByLabel("Link", { exact: true });
  await expect(link).toHaveValue(`${site.url}#v=1&tab=risk&method=historical&window=500`);
  await expect(page).toHaveURL(await link.inputValue());
  await page.getByLabel("Put my files and holdings in the link").check();
  await expect(link).toHaveValue(/data=/);

  const friend = await browser.newPage();
  await visit(friend, await link.inputValue());
  expect(await figure(friend)).toBeCloseTo(historicalVar(OWN), 6);
  await friend.goto((await link.inputValue()).slice(0, -500));
  await expect(friend.getByRole("alert").filter({ hasText: "cut short" })).toBeVisible();
  expect(await figure(friend)).toBeCloseTo(historicalVar(OWN), 6);
  await friend.close();
});

test("Back and Forward move between tabs with their settings", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=currencies&confidence=95`);
  const before = await figure(page);
  await openTab(page, "Data");
  await enter(page, { Confidence: "97,5" });
  await expect(page).toHaveURL(/tab=data&sample=currencies&confidence=0.975/);
  await page.goBack();
  await expect(page.getByRole("tab", { selected: true })).toHaveText("Risk");
  expect(await figure(page)).toBe(before);
  await page.goForward();
  await expect(page.getByRole("tab", { selected: true })).toHaveText("Data");
  await expect(page.getByLabel("Confidence")).toHaveValue("97.5%");
});
