import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { SINGLE_FILE, download, enter, expect, figure, settled, test, visit } from "./support.js";
import {
  dataLink,
  dump,
  expectOwnWork,
  faultyStorage,
  follow,
  names,
  openAnalysis,
  plant,
  setFault,
  startOwnWork,
  storeFixture,
} from "./work.js";

/** What version 1 showed for the two analyses in its fixture. Neither names a method. */
const VERSION_1 = { "year.csv": 38.907706227541105, "short.csv": 41.37135494156376 };

async function visitWith(page, site, databases) {
  await page.goto(`${site.url}icon.svg`);
  await plant(page, databases);
  await visit(page, site.url);
}

async function deleteAnalysis(page, name) {
  await page.getByRole("button", { name: "My analyses" }).click();
  await page
    .getByRole("button", { name: `Delete ${name}` })
    .first()
    .click();
  await page.getByRole("button", { name: "Delete for good" }).click();
  await settled(page);
  await page.keyboard.press("Escape");
}

for (const fault of ["blocked", "full"]) {
  test(`${fault} storage is reported, and the work waits in the tab until it mends`, async ({ page, site }) => {
    await page.addInitScript(faultyStorage);
    await visit(page, site.url);
    await setFault(page, fault);
    await startOwnWork(page, `${site.url}index.html`);
    await expect(page.getByText("storage is blocked or full")).toBeVisible();
    await follow(page, dataLink(10));
    await follow(page, dataLink(20));
    await setFault(page, "");
    await page.getByRole("button", { name: "Try again" }).click();
    await expect(page.getByText("storage is blocked or full")).toBeHidden();
    await visit(page, site.url);
    await expectOwnWork(page);
  });
}

test("a read that fails is reported, and what follows leaves the store alone", async ({ page, site }) => {
  await page.addInitScript(faultyStorage);
  await startOwnWork(page, site.url);
  await setFault(page, "unreadable");
  await page.reload();
  await expect(page.getByRole("alert").filter({ hasText: "could not be read" })).toBeVisible();
  await setFault(page, "");
  await enter(page, { Confidence: "95" });
  await page.getByRole("button", { name: "Read them again" }).click();
  await openAnalysis(page, "mine.csv");
  await expectOwnWork(page);
});

test("a store that never answers does not hold up the page", async ({ page, site }) => {
  await page.addInitScript(() => (IDBFactory.prototype.open = () => ({})));
  await visit(page, site.url);
  expect(await figure(page)).toBeGreaterThan(0);
  await expect(page.getByRole("alert").filter({ hasText: "did not answer" })).toBeVisible();
});

test("what is damaged or from a newer version is reported and left untouched", async ({ page, site }) => {
  const strange = {
    tailgauge: { "desk-1": '{"current": {"files": 3', "desk-2": "{}", 123: { text: "a,b" } },
    "tailgauge analyses": { "analysis 1": '{"version": 99, "name": "Later"}', "file 1 2": { text: "c,d" }, index: "?" },
  };
  await visitWith(page, site, strange);
  await expect(page.getByRole("alert").filter({ hasText: "could not be read" })).toBeVisible();
  await startOwnWork(page, site.url);
  await deleteAnalysis(page, "mine.csv");
  expect(await dump(page)).toEqual(strange);
  await page.getByRole("button", { name: "See which" }).click();
  await expect(page.getByRole("listitem").filter({ hasText: "Later" })).toContainText("newer Tailgauge");
});

test("the store of version 1 opens whole, and gives up an analysis only when that is deleted", async ({
  page,
  site,
}) => {
  await visitWith(page, site, storeFixture(1));
  expect(await figure(page)).toBeCloseTo(VERSION_1["year.csv"], 6);
  await openAnalysis(page, "short.csv");
  expect(await figure(page)).toBeCloseTo(VERSION_1["short.csv"], 6);
  await enter(page, { "Units of AAPL": "14" });
  await settled(page);
  await page.reload();
  expect(await figure(page)).toBeCloseTo(2 * VERSION_1["short.csv"], 6);
  expect(await names(page)).toEqual(["short.csv", "year.csv"]);
  expect((await dump(page)).tailgauge).toEqual(storeFixture(1).tailgauge);

  await deleteAnalysis(page, "short.csv");
  await page.reload();
  expect(await names(page)).toEqual(["year.csv"]);
  expect(await figure(page)).toBeCloseTo(VERSION_1["year.csv"], 6);
  await deleteAnalysis(page, "year.csv");
  expect(await dump(page)).toEqual({});
});

test("the store of version 2 opens whole", async ({ page, site }) => {
  await visitWith(page, site, storeFixture(2));
  expect(await names(page)).toEqual(["Class exercise"]);
  expect(await figure(page)).toBeCloseTo(40, 9);
});

test("from disk nothing is stored until the person agrees, and what was stored opens", async ({ page, context }) => {
  const path = test.info().outputPath("stranger.html");
  writeFileSync(path, "<!doctype html><title>Another file</title>");
  const stranger = await context.newPage();
  await stranger.goto(pathToFileURL(path).href);
  await visit(page, SINGLE_FILE);
  await plant(page, storeFixture(1));
  await page.reload();
  expect(await figure(page)).toBeCloseTo(VERSION_1["year.csv"], 6);
  await enter(page, { Confidence: "95" });
  await enter(page, { "In use": "stocks" });
  await startOwnWork(page, `${SINGLE_FILE}#sample=stocks`);
  expect(await dump(stranger)).toEqual(storeFixture(1));

  await expect(page.getByRole("alert").filter({ hasText: "not kept" })).toBeVisible();
  await download(page, "Save to a file");
  await expect(page.getByRole("alert").filter({ hasText: "not kept" })).toBeHidden();
  await page.getByRole("button", { name: "Keep my work anyway" }).click();
  await settled(page);
  await page.reload();
  await enter(page, { "Units of AAPL": "9" });
  await settled(page);
  await page.reload();
  await expectOwnWork(page, { AAPL: 9, XOM: -3 });
});

test("leaving the only copy of some work needs a second thought", async ({ page }) => {
  await startOwnWork(page, SINGLE_FILE);
  const asked = page.waitForEvent("dialog");
  await page.reload();
  expect((await asked).type()).toBe("beforeunload");
});
