import { readFileSync } from "node:fs";
import {
  HISTORICAL,
  SAMPLE_HOLDINGS,
  STOCKS,
  TABS,
  enter,
  expect,
  figure,
  file,
  historicalVar,
  liveWorkers,
  openTab,
  test,
  upload,
  visit,
} from "./support.js";

/** @typedef {import("./support.js").Page} Page */

/**
 * Ends a worker from within, as the browser would for lack of memory: no event tells the page.
 * @param {import("@playwright/test").Worker | undefined} worker
 */
const end = (worker) => void worker?.evaluate(() => self.close()).catch(() => {});

/** @param {Page} page */
const comparison = (page) =>
  page.locator("[data-testid^=var-]").evaluateAll((cells) => cells.map((cell) => Number(cell.dataset.value ?? 0)));

test("when its workers end, the page says so, starts others and keeps the input", async ({ page, site }) => {
  await visit(page, `${site.url}#method=historical&window=500`);
  const closed = page.workers().map((worker) => (end(worker), worker.waitForEvent("close")));
  await Promise.all(closed);
  await enter(page, { "Units of AAPL": "50" });
  await expect(page.getByText("stopped and was restarted")).toBeVisible();
  expect(await figure(page)).toBeCloseTo(historicalVar({ ...SAMPLE_HOLDINGS, AAPL: 50 }), 6);
});

test("Cancel stops a long run, and Resume takes it up again", async ({ page, site }) => {
  await page.goto(`${site.url}#method=monte-carlo&paths=1900000&horizon=100&horizon-rule=paths`);
  await expect(page.getByText("Working: 0 of")).toBeVisible();
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "false");
  await expect(page.getByText("Cancelled before")).toBeVisible();
  await expect.poll(() => page.workers().length).toBe(1);
  await page.getByRole("button", { name: "Resume" }).click();
  await expect(page.getByText("Working: 0 of")).toBeVisible();
  await expect.poll(() => page.workers().length).toBeGreaterThan(1);
  await enter(page, { ...HISTORICAL, "Horizon (days)": "1" });
  expect(await figure(page)).toBeCloseTo(historicalVar(SAMPLE_HOLDINGS), 6);
});

test("Cancel stops the main worker too, and Resume gives the answer", async ({ page, site }) => {
  await visit(page, `${site.url}#method=historical&window=500`);
  // The pool's workers hang too, which keeps back only the interval and the record.
  for (const worker of await liveWorkers(page)) await worker.evaluate("void (engine.answer = () => { for (;;); })");
  await enter(page, { "Units of AAPL": "50" });
  await expect(page.getByText("Updating…")).toBeVisible();
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByRole("alert").filter({ hasText: "Cancelled" })).toBeVisible();
  await expect(page.getByTestId("var")).toHaveCount(0);
  await page.getByRole("button", { name: "Resume" }).click();
  await expect
    .poll(async () => Number(await page.getByTestId("var").getAttribute("data-value")))
    .toBeCloseTo(historicalVar({ ...SAMPLE_HOLDINGS, AAPL: 50 }), 6);
});

test("a worker's memory levels off, however many answers it gives", async ({ page, site }) => {
  await visit(page, `${site.url}#method=historical`);
  const [worker] = await liveWorkers(page);
  // Once started, the bindings answer a second start with the running instance.
  const bytes = () => worker.evaluate("engine.initSync().memory.buffer.byteLength").then(Number);
  const rows = readFileSync(STOCKS, "utf8").trim().split("\n");
  const sizes = [];
  for (let round = 0; round < 60; round++) {
    await upload(page, file("mine.csv", rows.slice(0, rows.length - round).join("\n")));
    sizes.push(await bytes());
  }
  // Sixty copies of the file alone would be 7 MB.
  expect(sizes[59]).toBeLessThan(sizes[5] + 2e6);
});

test("after hasty random use the figures equal a fresh page's, and memory has levelled off", async ({
  page,
  site,
  browser,
}) => {
  await page.addInitScript(() => {
    const instantiate = WebAssembly.instantiate;
    Object.assign(WebAssembly, {
      /** @type {(module: WebAssembly.Module, imports: WebAssembly.Imports) => Promise<unknown>} */
      instantiate: async (module, imports) => {
        const instance = await instantiate(module, imports);
        Object.assign(globalThis, { pageMemory: instance.exports.memory });
        return instance;
      },
    });
  });
  await visit(page, site.url);
  let seed = 2024;
  /** @type {<T>(items: T[]) => T} */
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const [heading, ...rows] = readFileSync(STOCKS, "utf8").trim().split("\n");
  const lastDays = (/** @type {number} */ days) => file("mine.csv", [heading, ...rows.slice(-days)].join("\n"));
  const picker = page.locator("#picker");
  const moves = [
    () => page.getByRole("tab", { name: pick(TABS) }).dispatchEvent("click"),
    () => page.getByRole("tab", { name: pick(TABS) }).dispatchEvent("click"),
    () => page.locator("aside [data-key=confidence] input").fill(pick(["95", "97,5", "99", "150"])),
    () => page.locator("aside [data-key=horizon] input").fill(pick(["1", "5", "10"])),
    () => page.locator("aside [data-key=window] input").fill(pick(["250", "400", "", "99999"])),
    () => page.locator("aside [data-key=method] select").selectOption(pick(["garch", "monte-carlo", "nig", "ewma"])),
    () =>
      page
        .locator(".holdings input + input")
        .first()
        .fill(pick(["10", "-40", "250"])),
    () => page.getByLabel("In use").selectOption(pick(["stocks", "currencies", "options"])),
    () => picker.setInputFiles(pick([lastDays(600), lastDays(900), file("empty.csv", "")])),
    () => page.locator(".progress button").dispatchEvent("click"),
    () => end(pick(page.workers())),
  ];
  const session = await page.context().newCDPSession(page);
  const footprints = [];
  for (let round = 0; round < 3; round++) {
    for (let move = 0; move < 50; move++) await pick(moves)();
    await enter(page, { "In use": "options" });
    await openTab(page, "Data");
    await session.send("HeapProfiler.collectGarbage");
    const { nodes } = await session.send("Memory.getDOMCounters");
    footprints.push({
      nodes,
      bytes: await page.evaluate(() => Reflect.get(globalThis, "pageMemory").buffer.byteLength),
    });
  }
  expect(footprints[2].nodes).toBeLessThan(1.25 * footprints[0].nodes);
  expect(footprints[2].bytes).toBeLessThan(footprints[0].bytes + 8e6);
  // A worker that was told to stop takes a moment to go.
  const cores = await page.evaluate(() => navigator.hardwareConcurrency);
  await expect.poll(() => page.workers().length).toBeLessThanOrEqual(1 + cores);

  const fresh = await browser.newPage();
  await visit(fresh, site.url);
  for (const one of [page, fresh]) {
    await upload(one, lastDays(600));
    await enter(one, { Confidence: "97.5", "Weight of AAPL": "-10" });
    await openTab(one, "Compare");
  }
  const expected = await comparison(fresh);
  expect(expected.filter((value) => value > 0).length).toBeGreaterThan(15);
  expect(await comparison(page)).toEqual(expected);
  await fresh.close();
});
