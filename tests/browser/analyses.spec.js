import { readFileSync } from "node:fs";
import {
  HISTORICAL,
  SAMPLE_HOLDINGS,
  STOCKS,
  download,
  enter,
  expect,
  figure,
  file,
  historicalVar,
  settled,
  test,
  upload,
  visit,
} from "./support.js";
import {
  OWN,
  dataLink,
  dump,
  expectOwnWork,
  follow,
  names,
  openAnalysis,
  savedAnalysis,
  startOwnWork,
} from "./work.js";

const press = async (page, name) => {
  await page.getByRole("button", { name, exact: true }).click();
  await settled(page);
};

test("work survives a reload and a look at a sample, until it is forgotten", async ({ page, site }) => {
  await page.addInitScript(() => (StorageManager.prototype.persist = async () => (window.hasAsked = true)));
  await startOwnWork(page, site.url);
  expect(await page.evaluate(() => window.hasAsked)).toBe(true);
  await expect(page.locator("aside")).toContainText("7 days");
  await page.reload();
  await expectOwnWork(page);
  await visit(page, `${site.url}index.html#sample=currencies`);
  await visit(page, site.url);
  await expectOwnWork(page);

  await press(page, "Forget my data");
  await press(page, "Delete them all");
  expect(await dump(page)).toEqual({});
  await page.reload();
  await expect(page.getByRole("tabpanel")).toContainText("Sample: Five US stocks");
});

test("a change that is stored nowhere yet is in the address at once", async ({ page, site }) => {
  await visit(page, site.url);
  // Past the pause that is kept between two changes of the address.
  await page.waitForTimeout(500);
  const hash = await page.getByRole("button", { name: "95%", exact: true }).evaluate((button) => {
    /** @type {HTMLElement} */ (button).click();
    return location.hash;
  });
  expect(hash).toContain("confidence=0.95");
});

test("links with data open beside a person's work, and are stored only once changed", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await press(page, "Remove XOM");
  const before = await dump(page);
  for (const units of [10, 20]) {
    await follow(page, dataLink(units));
    expect(await figure(page)).toBeCloseTo(4 * units, 9);
  }
  expect(await dump(page)).toEqual(before);
  await press(page, "Back to mine.csv");
  await press(page, "Undo");
  await expectOwnWork(page);

  for (let time = 0; time < 2; time++) {
    await page.goto("about:blank");
    await visit(page, site.url + dataLink(10));
  }
  await page.reload();
  expect(await figure(page)).toBeCloseTo(40, 9);
  expect(await names(page)).toEqual(["mine.csv"]);
  await enter(page, { "Units of ACME": "11" });
  await settled(page);
  await page.reload();
  expect(await figure(page)).toBeCloseTo(44, 9);
  expect(await names(page)).toEqual(["acme.csv", "mine.csv"]);
  await openAnalysis(page, "mine.csv");
  await expectOwnWork(page);
});

test("a link's holdings apply to a copy, with a notice", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await page.goto("about:blank");
  await visit(page, `${site.url}#hold=JPM=1`);
  await expectOwnWork(page, { JPM: 1 });
  await page.reload();
  await expectOwnWork(page, { JPM: 1 });
  await visit(page, site.url);
  await expectOwnWork(page);

  await follow(page, "hold=JPM=1");
  await expect(page.getByRole("status").filter({ hasText: "beside your own work" })).toBeVisible();
  await page.goBack();
  await expect.poll(() => figure(page)).toBeCloseTo(historicalVar(OWN), 6);
  expect(await names(page)).toEqual(["mine.csv"]);
});

test("an old tab on the sample does not erase what another tab stored", async ({ page, site, context }) => {
  await visit(page, `${site.url}#method=historical&window=500&confidence=95`);
  const other = await context.newPage();
  await startOwnWork(other, site.url);
  await other.close();
  await enter(page, { Confidence: "99" });
  await settled(page);
  await page.reload();
  await expectOwnWork(page, SAMPLE_HOLDINGS);
  expect(await names(page)).toEqual(["Five US stocks, changed", "mine.csv"]);
  await openAnalysis(page, "mine.csv");
  await expectOwnWork(page);
});

test("two tabs that change one analysis both keep their changes", async ({ page, site, context }) => {
  await startOwnWork(page, site.url);
  const other = await context.newPage();
  await visit(other, site.url);
  await enter(other, { "Units of AAPL": "8" });
  await settled(other);
  await enter(page, { "Units of XOM": "-4" });
  await expect(page.getByText("Another tab has changed")).toBeVisible();
  await expect.poll(() => names(other)).toEqual(["mine.csv, copy", "mine.csv"]);
  await page.reload();
  await expectOwnWork(page, { AAPL: 7, XOM: -4 });
  await openAnalysis(page, "mine.csv");
  await expectOwnWork(page, { AAPL: 8, XOM: -3 });
});

test("analyses can be renamed, duplicated, opened and deleted", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await upload(page, file("class.json", savedAnalysis(10)));
  await press(page, "My analyses (2)");
  await press(page, "Rename mine.csv");
  await enter(page, { "New name": "<b>Pension</b>" });
  await press(page, "Duplicate <b>Pension</b>");
  await press(page, "Delete acme.csv");
  await press(page, "Keep it");
  expect((await names(page)).sort()).toEqual(["<b>Pension</b>", "<b>Pension</b>, copy", "acme.csv"]);
  await press(page, "Delete acme.csv");
  await press(page, "Delete for good");
  expect(JSON.stringify(await dump(page))).not.toContain("ACME");
  await press(page, "Close");

  await enter(page, { "Units of AAPL": "9" });
  await settled(page);
  await page.reload();
  await expectOwnWork(page, { ...OWN, AAPL: 9 });
  await press(page, "My analyses (2)");
  await press(page, "Open <b>Pension</b>");
  await expectOwnWork(page);

  await press(page, "My analyses (2)");
  await press(page, "Rename <b>Pension</b>");
  await enter(page, { "New name": "Pension" });
  await press(page, "Close");
  await upload(page, (await download(page, "Save the analysis")).path);
  expect(await names(page)).toContain("Pension (2)");
});

test("using a new file alone leaves the earlier analysis as it was", async ({ page, site }) => {
  await startOwnWork(page, site.url);
  await upload(page, file("next.csv", JSON.parse(savedAnalysis(1)).files[0].text));
  await press(page, "Use it alone");
  expect(await names(page)).toEqual(["next.csv", "mine.csv"]);
});

test("each day's file of the same name joins the history, and a whole new copy replaces it", async ({ page, site }) => {
  const [heading, ...rows] = readFileSync(STOCKS, "utf8").trim().split("\n");
  const copy = (from, to) => file("mine.csv", [heading, ...rows.slice(from, to)].join("\n"));
  await visit(page, site.url);
  await upload(page, [copy(0, -2), file("held.csv", "name,units\nAAPL,7\nXOM,-3")]);
  await enter(page, HISTORICAL);
  await upload(page, copy(-2, -1));
  await upload(page, copy(-1));
  await expectOwnWork(page);
  await upload(page, copy(0));
  await expect(page.getByRole("button", { name: "Remove mine.csv" })).toHaveCount(1);
  await expectOwnWork(page);
});
