import { cpSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { serve } from "./server.js";
import {
  HISTORICAL,
  PACKAGE,
  RATES,
  ROOT,
  SAMPLE_HOLDINGS,
  STOCKS,
  column,
  enter,
  expect,
  figure,
  historicalVar,
  openTab,
  test,
  upload,
  visit,
} from "./support.js";

/** @param {import("./support.js").Page} page */
const keptOffline = (page) => page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");

test("after one visit it works with no server, and can be installed", async ({ page, site, context }) => {
  await visit(page, site.url);
  await keptOffline(page);
  const session = await context.newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  site.stop();
  await page.reload();
  await enter(page, { "In use": "currencies" });
  expect(await figure(page)).toBeGreaterThan(0);
  await upload(page, join(ROOT, "tests/fixtures/import/wide.xlsx"));
  await expect(page.getByLabel("Weight of BOLT")).toHaveValue("50%");
});

test("a new version replaces the old one whole, and keeps the work", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, STOCKS);
  const before = await figure(page);
  await keptOffline(page);

  const next = test.info().outputPath("next");
  cpSync(site.root, next, { recursive: true });
  const version = String(readdirSync(next).find((name) => name.startsWith("code-"))).slice(5);
  for (const name of ["index.html", "service-worker.js", `code-${version}/host.js`]) {
    writeFileSync(join(next, name), readFileSync(join(next, name), "utf8").replaceAll(version, "second"));
  }
  renameSync(join(next, `code-${version}`), join(next, "code-second"));
  site.root = next;
  await page.reload();
  await expect.poll(() => page.evaluate(() => caches.keys())).toEqual([expect.stringMatching(/second$/)]);
  site.stop();
  await page.reload();
  expect(await figure(page)).toBe(before);
  await expect(page.locator("script[src*=code-second]")).toHaveCount(3);
});

test("the single file does the main job from file://", async ({ page }) => {
  await visit(page, pathToFileURL(join(PACKAGE, "tailgauge.html")).href);
  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(historicalVar(SAMPLE_HOLDINGS), 6);
  await upload(page, RATES);
  const own = await figure(page);
  await page.reload();
  expect(await figure(page)).toBe(own);
  await openTab(page, "Compare");
  expect(await figure(page, "var-filtered")).toBe(own);
});

test("the policy stops the page and its workers from reaching another origin", async ({ page, site }) => {
  const other = await serve(site.root);
  await visit(page, site.url);
  /** @param {string} url */
  const reach = (url) =>
    fetch(url, { mode: "no-cors" }).then(
      () => "reached",
      () => "stopped",
    );
  expect(await page.evaluate(reach, site.url)).toBe("reached");
  expect(await page.evaluate(reach, other.url)).toBe("stopped");
  expect(await page.workers()[0].evaluate(reach, other.url)).toBe("stopped");
  other.stop();
});

test("a browser without WebAssembly is told so", async ({ page, site }) => {
  await page.addInitScript(() => Reflect.deleteProperty(globalThis, "WebAssembly"));
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText("cannot run Tailgauge");
});

test("the example embeds a sample, a CSV and posted data, and leaves saved work alone", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, RATES);
  const own = await figure(page);

  await page.goto(`${site.url}embed-example.html`);
  const [sample, csv, sent] = [0, 1, 2].map((index) => page.locator("iframe").nth(index).contentFrame());
  await expect(sample.locator("canvas")).toBeVisible();
  await expect(sample.getByRole("tab")).toHaveCount(0);
  expect(await figure(csv, "value")).toBeCloseTo(100 * Number([...column(STOCKS, "AAPL").values()].at(-1)), 6);
  const hundred = await figure(sent);
  await expect(page.locator("output")).toHaveText(hundred.toFixed(2));
  await page.getByLabel("Shares held").fill("300");
  await expect(page.locator("output")).toHaveText((3 * hundred).toFixed(2));

  await visit(page, site.url);
  expect(await figure(page)).toBe(own);
});

test("a page on another origin gets results from a sample, but none from this site's files", async ({ page, site }) => {
  const other = await serve(site.root);
  await page.goto(`${other.url}embed-example.html`);
  for (const [source, count] of /** @type {const} */ ([
    ["sample=stocks", 1],
    ["csv=samples/us-stocks.csv", 0],
  ])) {
    const results = await page.evaluateHandle((src) => {
      const frame = Object.assign(document.createElement("iframe"), { src });
      /** @type {unknown[]} */
      const results = [];
      addEventListener("message", (event) => {
        if (event.source === frame.contentWindow && event.data.type === "tailgauge:result") results.push(event.data);
      });
      document.body.replaceChildren(frame);
      return results;
    }, `${site.url}#embed=1&${source}`);
    expect(await figure(page.frameLocator("iframe"))).toBeGreaterThan(0);
    await expect.poll(() => results.evaluate((results) => results.length)).toBe(count);
  }
  other.stop();
});
