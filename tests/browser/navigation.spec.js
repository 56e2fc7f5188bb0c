// Finding one's way: long tabs, embeds, the workbook's button, and the words on the page.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { TABS, download, expect, figure, openTab, reveal, settled, test, visit } from "./support.js";

test("a long tab's list of sections stays in view, and opens what is folded", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=stocks&tab=diagnostics`);
  const list = page.getByRole("navigation", { name: "Sections" });
  const last = await list.getByRole("button").last().innerText();
  await reveal(page, last);
  await expect(page.locator("[data-section]").last().locator("p, canvas, table").first()).toBeInViewport();
  await expect(list).toBeInViewport();
  expect(await page.evaluate(() => scrollY)).toBeGreaterThan(1000);
});

test("a ranking appears while a slow method is still at work", async ({ page, site }) => {
  await page.goto(`${site.url}#sample=options&tab=backtest&paths=3000000`);
  await expect(page.locator("[data-section=ranking] td[data-value]").first()).toBeVisible({ timeout: 60_000 });
  await expect(page.getByRole("tabpanel")).toContainText("still being tested", { timeout: 60_000 });
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "true");
});

test("an embed takes the height of its content", async ({ page, site }) => {
  await page.goto(`${site.url}embed-example.html`);
  const frame = page.frameLocator("iframe").first();
  await settled(frame);
  const spare = () => frame.locator("body").evaluate((body) => innerHeight - body.getBoundingClientRect().height);
  await expect.poll(async () => Math.abs(await spare())).toBeLessThan(3);
  await expect(frame.locator("body")).not.toContainText("side panel");
});

test("the working downloads as a workbook that a spreadsheet works out to the same VaR", async ({ page, site }) => {
  await visit(page, `${site.url}#method=historical&window=500`);
  const { path } = await download(page, "Download the working");
  expect(path).toMatch(/\.xlsx$/);
  const folder = test.info().outputPath();
  const profile = `-env:UserInstallation=${pathToFileURL(folder)}/profile`;
  const unformatted = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false";
  execFileSync("soffice", [profile, "--headless", "--convert-to", unformatted, "--outdir", folder, path]);
  const result = readFileSync(path.replace(/xlsx$/, "csv"), "utf8").match(/,([\d.]+),Result,/);
  expect(Number(result?.[1])).toBeCloseTo(await figure(page), 4);
});

test("the page speaks of methods and settings by their labels", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=stocks&horizon=10&basis=change&dof=5&days=20`);
  for (const tab of TABS) {
    await openTab(page, tab);
    const text = await page.getByRole("tabpanel").textContent();
    expect(text).not.toMatch(/skew-t\b|garch-evt|student-t|\b[a-z-]{3,}=[a-z]|\d 10-day/);
  }
});
