import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import {
  COMMAND,
  ROOT,
  SAMPLE_HOLDINGS,
  download,
  enter,
  expect,
  figure,
  file,
  historicalVar,
  openTab,
  test,
  upload,
  visit,
} from "./support.js";
import { FIXTURES, OWN, startOwnWork } from "./work.js";

test("removing a holding or a file can be undone and redone", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await page.getByRole("button", { name: "Remove XOM" }).click();
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 7 }), 6);
  await page.getByRole("button", { name: "Remove mine.csv" }).click();
  await expect(page.getByRole("tabpanel")).toContainText("no data");
  await page.getByRole("status").getByRole("button", { name: "Undo" }).click();
  await page.keyboard.press("Control+z");
  expect(await figure(page)).toBeCloseTo(historicalVar(OWN), 6);
  await page.getByRole("button", { name: "Redo" }).click();
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 7 }), 6);
  await page.keyboard.press("Control+Shift+z");
  await expect(page.getByRole("tabpanel")).toContainText("no data");
  await expect(page.getByRole("button", { name: "Redo" })).toBeDisabled();
});

test("a saved analysis gives the same figures on the page and on the command line", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  const { path, bytes } = await download(page, "Save the analysis");
  const output = execFileSync(COMMAND, ["run", path, "--json"]);
  expect(JSON.parse(output.toString()).results[0].var).toBeCloseTo(await figure(page), 9);

  await enter(page, { "In use": "currencies" });
  const sample = await figure(page);
  const newer = bytes.toString().replace(/"version": \d+/, '"version": 99');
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

test("a link holds only the series in use, and a long one gives way to the file", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await upload(page, join(ROOT, "tests/fixtures/import/wide.xlsx"));
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByLabel("Put my files and holdings in the link").check();
  const link = page.getByLabel("Link", { exact: true });
  await expect(link).toHaveValue(/data=/);
  const saved = JSON.parse(
    inflateSync(Buffer.from((await link.inputValue()).split("data=")[1], "base64url")).toString(),
  );
  expect(saved.files.map(({ text }) => text?.split("\n")[0])).toEqual(['Date,"AAPL","XOM"']);

  await expect(page.getByRole("dialog")).toContainText("often cut");
  const { bytes } = await download(page, "Save the file instead");
  expect(JSON.parse(bytes.toString()).files.map(({ name }) => name)).toEqual(["mine.csv", "wide.xlsx"]);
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
