import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  PACKAGE,
  REFERENCE_DATA,
  ROOT,
  enter,
  expect,
  figure,
  file,
  needsReferenceData,
  openTab,
  settled,
  test,
  upload,
  visit,
} from "./support.js";

/** @typedef {import("./support.js").Page} Page */

/** @param {string} name */
const fixture = (name) => join(ROOT, "tests/fixtures/import", name);

/**
 * Loads one file in place of all else, and gives the count, first date and last date of its series.
 * @param {Page} page On the Data tab.
 * @param {string} path
 */
async function readAlone(page, path) {
  await enter(page, { "In use": "stocks" });
  await settled(page);
  await upload(page, path);
  const table = page.getByRole("table", { name: "Series", exact: true });
  const first = (await table.locator("thead th").allInnerTexts()).indexOf("Values");
  const rows = await table.locator("tbody tr").all();
  return Promise.all(rows.map(async (row) => (await row.locator("th, td").allInnerTexts()).slice(first, first + 3)));
}

test("workbooks, archives and old encodings are read, also from file://", async ({ page, site }) => {
  const series = ["4", "2024-01-11", "2024-01-16"];
  for (const url of [site.url, pathToFileURL(join(PACKAGE, "tailgauge.html")).href]) {
    await visit(page, `${url}#tab=data`);
    for (const name of ["wide.xlsx", "wide.xls", "wide.ods", "file-each.zip", "utf-16.txt", "gbk.csv", "cp932.csv"]) {
      expect(await readAlone(page, fixture(name)), name).toEqual([series, series]);
    }
  }
});

test("the real exports are read with no option set", async ({ page, site }) => {
  needsReferenceData();
  /** @type {Record<string, {count: number, first: {date: string}, last: {date: string}}[]>} */
  const expected = JSON.parse(readFileSync(join(REFERENCE_DATA, "exports-expected.json"), "utf8"));
  await visit(page, `${site.url}#tab=data`);
  for (const [name, series] of Object.entries(expected)) {
    const wanted = series.map(({ count, first, last }) => [count.toLocaleString("en"), first.date, last.date]);
    expect(await readAlone(page, join(REFERENCE_DATA, "exports", name)), name).toEqual(expect.arrayContaining(wanted));
  }
});

test("an override on the Data tab changes how a file is read", async ({ page, site }) => {
  await visit(page, `${site.url}#tab=data`);
  await upload(page, file("bars.csv", "Date,Open,Close\n2024-01-15,10,11\n2024-01-16,12,13\n2024-01-17,14,15\n"));
  const last = page.getByRole("table", { name: "Series", exact: true }).getByRole("cell").nth(7);
  await expect(last).toHaveAttribute("data-value", "15");
  await enter(page, { Column: "Open" });
  await expect(last).toHaveAttribute("data-value", "14");
});

test.describe(() => {
  test.use({ serviceWorkers: "block" });

  test("a workbook whose reader cannot be fetched gets a message, and can be tried again", async ({ page, site }) => {
    await page.route("**/unpacker_bg.wasm", (route) => route.abort());
    await visit(page, site.url);
    const before = await figure(page);
    await upload(page, fixture("wide.xlsx"));
    await expect(page.getByRole("alert").filter({ hasText: "wide.xlsx" })).toContainText("Check the connection");
    expect(await figure(page)).toBe(before);
    await page.unrouteAll();
    await openTab(page, "Data");
    expect(await readAlone(page, fixture("wide.xlsx"))).toHaveLength(2);
  });
});
