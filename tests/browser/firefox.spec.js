import { launch } from "puppeteer-core";
import { findProgram } from "./programs.js";
import { equalUnits, expect, historicalVar, paddedStocks, test } from "./support.js";

// Playwright drives only its own build of Firefox; Puppeteer drives a stock one over WebDriver BiDi.
test("the main job runs in Firefox", async ({ site }) => {
  const executablePath = process.env.FIREFOX ?? findProgram("firefox-esr", "firefox");
  const browser = await launch({ browser: "firefox", executablePath, timeout: 120_000 });
  try {
    const page = await browser.newPage();
    await page.setViewport({ width: 1440, height: 900 });
    const read = async (/** @type {string} */ id) => {
      const cell = await page.waitForSelector(`main[aria-busy=false] [data-testid=${id}]`, { timeout: 120_000 });
      return Number(await cell?.evaluate((element) => element.getAttribute("data-value")));
    };
    await page.goto(site.url);
    await read("var");
    await (await page.$("input[type=file]"))?.uploadFile(paddedStocks(5));
    await page.waitForSelector("[aria-label='Weight of AAPL']");
    await page.select("[data-key=method] select", "historical");
    await page.type("[data-key=window] input", "500\n");
    expect(await read("var")).toBeCloseTo(historicalVar(equalUnits()), 6);
    await page.waitForFunction(() => Number(document.querySelector("canvas")?.width) > 400);
    await page.click("#tab-backtest");
    expect(await read("violations")).toBeGreaterThan(0);
    await page.click("#tab-risk");
    await read("var");
    await page.reload();
    expect(await read("var")).toBeCloseTo(historicalVar(equalUnits()), 6);
  } finally {
    await browser.close();
  }
});
