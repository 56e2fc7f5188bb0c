import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { STOCKS, TABS, download, expect, figure, file, openTab, report, test, upload, visit } from "./support.js";

const MARKUP = "<img src=x onerror=alert(1)>";
const [, ...ROWS] = readFileSync(STOCKS, "utf8").trim().split("\n");
const ODD_NAMES = file("odd.csv", [`Date,${MARKUP},=1+1,@A1,D,E`, ...ROWS.slice(-320)].join("\n"));

test("a table gives unrounded CSV, and a chart a PNG", async ({ page, site }) => {
  await visit(page, site.url);
  const worst = await page.locator("[data-section=worst] td[data-value]").first().getAttribute("data-value");
  const [headings, first] = (await download(page, /as CSV/)).bytes.toString().split("\r\n");
  expect(headings).toBe("\ufeffDate,Loss,Of the value,Hardest hit");
  expect(first.split(",")[1]).toBe(worst);
  const { bytes } = await download(page, /as PNG/);
  expect(bytes.subarray(1, 4).toString()).toBe("PNG");
  expect(bytes.readUInt32BE(16)).toBeGreaterThan(1500);
});

test("names that look like markup or formulas stay text in tabs, CSV and the report", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, ODD_NAMES);
  const headline = await figure(page);
  for (const tab of TABS) {
    await openTab(page, tab);
    await expect(page.locator("img")).toHaveCount(0);
    await expect(page.getByRole("tabpanel")).not.toContainText("NaN");
  }
  await openTab(page, "Portfolio");
  await expect(page.getByRole("tabpanel")).toContainText(MARKUP);
  const table = (await download(page, /as CSV/)).bytes.toString();
  expect(table).toContain("'=1+1");
  expect(table).not.toMatch(/(^|,)"?[=@+]/m);

  const appendices = [
    "Holdings and settings",
    "Portfolio tab",
    "Stress tab",
    "backtest",
    "Diagnostics",
    "files were read",
  ];
  await page.goto(pathToFileURL(await report(page, { Title: MARKUP, Comment: MARKUP }, appendices)).href);
  for (const part of [MARKUP, "=1+1", "Settings and conventions", "Would it have worked?", "What was read?"]) {
    await expect(page.locator("main")).toContainText(part);
  }
  expect(Number(await page.getByTestId("var").getAttribute("data-value"))).toBe(headline);
  await expect(page.locator("script, button, img:not([src^='data:image/png'])")).toHaveCount(0);
  await expect(page.locator("body")).toHaveCSS("font-family", /sans-serif/);
  expect(await page.locator("img").count()).toBeGreaterThan(5);
});
