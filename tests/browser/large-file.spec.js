import { readFileSync } from "node:fs";
import {
  HISTORICAL,
  download,
  enter,
  equalUnits,
  expect,
  figure,
  historicalVar,
  liveWorkers,
  openTab,
  paddedStocks,
  settled,
  test,
  upload,
  visit,
} from "./support.js";

const workerCount = (page) => expect.poll(() => page.workers().length);

test("a large file is held by the main worker and one other, and is saved and stored whole", async ({ page, site }) => {
  const path = paddedStocks(17);
  await visit(page, site.url);
  await upload(page, path);
  await expect(page.getByText("On these holdings, this method")).toBeVisible();
  await workerCount(page).toBe(2);

  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(historicalVar(equalUnits()), 6);
  const saved = await download(page, "Save the analysis");
  const isWhole = JSON.parse(saved.bytes.toString()).files[0].text === readFileSync(path, "utf8");
  expect(isWhole).toBe(true);

  await settled(page);
  await page.reload();
  expect(await figure(page)).toBeCloseTo(historicalVar(equalUnits()), 6);
  await enter(page, { "In use": "currencies" });
  await upload(page, saved.path);
  expect(await figure(page)).toBeCloseTo(historicalVar(equalUnits()), 6);
});

test("a reading that is cancelled changes nothing, and offers no Resume", async ({ page, site }) => {
  await visit(page, site.url);
  const before = await figure(page);
  for (const worker of await liveWorkers(page))
    await worker.evaluate("void (engine.answer = () => { console.log('hung'); for (;;); })");
  const hung = page.waitForEvent("console", (message) => message.text() === "hung");
  await page.locator("#picker").setInputFiles(paddedStocks(17));
  await hung;
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByText("The reading was cancelled")).toBeVisible();
  expect(await figure(page)).toBe(before);
  await expect(page.getByRole("button", { name: "Resume" })).toBeHidden();
  await upload(page, paddedStocks(17));
  await expect(page.getByLabel("Weight of AAPL")).toBeVisible();
});

for (const isCancelled of [false, true]) {
  test(`the page answers while a large file's worker is ${isCancelled ? "cancelled in" : "at"} a long job`, async ({
    page,
    site,
  }) => {
    await visit(page, site.url);
    await upload(page, paddedStocks(17));
    await openTab(page, "Data");
    await page.evaluate(
      () => (location.hash = "tab=risk&method=monte-carlo&paths=1900000&horizon=100&horizon-rule=paths"),
    );
    await expect(page.getByText("Simulating…")).toBeVisible();
    await expect(page.getByText("Working: 0 of")).toBeVisible();
    if (isCancelled) {
      await page.getByRole("button", { name: "Cancel" }).click();
      await expect(page.getByText("Cancelled before")).toBeVisible();
    }
    await enter(page, { ...HISTORICAL, "Horizon (days)": "1" });
    expect(await figure(page)).toBeCloseTo(historicalVar(equalUnits()), 6);
    await expect(page.getByText("was restarted")).toBeHidden();
    await workerCount(page).toBeLessThanOrEqual(2);
  });
}
