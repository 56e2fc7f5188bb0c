import { join } from "node:path";
import { ROOT, SINGLE_FILE, test as base, equalUnits, expect, historicalVar, paddedStocks } from "./support.js";
import { startWebKit } from "./webkit.js";

const test = base.extend({
  webkit: async ({}, use, info) => {
    const webkit = await startWebKit();
    await use(webkit);
    if (info.status !== info.expectedStatus) {
      await info.attach("screen", { body: await webkit.screenshot(), contentType: "image/png" });
    }
    await webkit.stop();
  },
});

test.skip(process.platform !== "linux", "WebKitGTK runs on Linux alone");

async function doMainJob(webkit, url) {
  await webkit.go(url);
  expect(await webkit.figure()).toBeGreaterThan(0);
  await webkit.type("#picker", paddedStocks(5));
  await webkit.find("[aria-label='Weight of AAPL']");
  await webkit.choose("[data-key=method]", "historical");
  await webkit.type("[data-key=window] input", "500\n");
  expect(await webkit.figure()).toBeCloseTo(historicalVar(equalUnits()), 6);
  await webkit.find("canvas");
  await webkit.click("#tab-backtest");
  expect(await webkit.figure("violations")).toBeGreaterThan(0);
  await webkit.click("#tab-risk");
}

async function expectWorkAfterReload(webkit) {
  await webkit.figure();
  await webkit.reload();
  expect(await webkit.figure()).toBeCloseTo(historicalVar(equalUnits()), 6);
}

test("the main job runs in a private window of WebKit, and survives a reload", async ({ webkit, site }) => {
  await doMainJob(webkit, site.url);
  await expectWorkAfterReload(webkit);
});

test("the single file runs in WebKit, workbooks included", async ({ webkit }) => {
  await doMainJob(webkit, SINGLE_FILE);
  await webkit.click("main > .call-out button:last-child");
  await expectWorkAfterReload(webkit);
  await webkit.choose(".in-use", "stocks");
  await webkit.type("#picker", join(ROOT, "tests/fixtures/import/wide.xlsx"));
  await webkit.find("[aria-label='Weight of BOLT']");
  expect(await webkit.figure("value")).toBeCloseTo(100_000, 6);
});
