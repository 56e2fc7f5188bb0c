import { AxeBuilder } from "@axe-core/playwright";
import { TABS, enter, expect, openTab, settled, test, visit } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

/** @param {import("@playwright/test").Locator} canvas */
const pixels = (canvas) => canvas.evaluate((element) => /** @type {HTMLCanvasElement} */ (element).toDataURL());

/** @param {Page} page */
const timeChart = (page) =>
  page
    .locator("figure")
    .filter({ has: page.getByRole("button", { name: "Zoom out" }) })
    .first();

/** @param {Page} page */
async function violations(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
}

test("every tab passes axe in both themes, and fits 390 pixels", async ({ page, site }) => {
  await visit(page, site.url);
  await page.getByRole("button", { name: "Terms of AAPL" }).click();
  await page.getByText("Show the working").click();
  await expect(page.locator("math").first()).toBeVisible();
  for (const tab of TABS) {
    await openTab(page, tab);
    for (const [colorScheme, width] of /** @type {const} */ ([
      ["dark", 390],
      ["light", 1440],
    ])) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 900 });
      await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
      expect.soft(await violations(page), `${tab}, ${colorScheme}`).toEqual([]);
      expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), tab).toBeLessThanOrEqual(width);
    }
  }
});

test("the table of surprises comes when its fold is opened, and follows a change", async ({ page, site }) => {
  await visit(page, site.url);
  await page.getByText("Show the working").click();
  await page.getByText("Every surprise").click();
  const fold = page.locator("details details", { hasText: "Every surprise" });
  await expect(fold).toContainText("1–25 of 1,000");
  await page.getByLabel("Window (days)").fill("300");
  await expect(fold).toContainText("1–25 of 300");
});

test("a chart reads out, toggles, gives a table, and redraws for a new size or theme", async ({ page, site }) => {
  await visit(page, site.url);
  const chart = page.locator("[data-section=distribution] figure");
  const canvas = chart.locator("canvas");
  await canvas.hover();
  await expect(chart.locator(".readout")).toContainText(/The other 99%\s*[\d.]+%/);
  for (const change of [
    () => chart.getByRole("button", { name: "The worst 1%" }).click(),
    () => page.getByRole("button", { name: "Switch between light and dark" }).click(),
    () => page.setViewportSize({ width: 1100, height: 900 }),
  ]) {
    const before = await pixels(canvas);
    await change();
    await expect.poll(async () => (await pixels(canvas)) === before).toBe(false);
  }
  await expect
    .poll(() => canvas.evaluate((element) => Number(element.getAttribute("width")) / element.clientWidth))
    .toBe(2);
  await chart.getByRole("button", { name: "Table" }).click();
  await expect(chart.getByRole("columnheader")).toHaveText(["Series", "Gain or loss", "Probability"]);
});

test.describe(() => {
  test.use({ hasTouch: true });

  test("a touch reads a chart out, and a drag zooms its time axis", async ({ page, site }) => {
    await visit(page, `${site.url}#tab=diagnostics`);
    const chart = timeChart(page);
    const canvas = chart.locator("canvas");
    const [position, date] = [{ x: 80, y: 100 }, chart.locator(".readout strong")];
    await canvas.tap({ position });
    const whole = await date.innerText();
    const dateAtLeft = () => canvas.hover({ position }).then(() => date.innerText());
    await canvas.dragTo(canvas, { sourcePosition: { x: 300, y: 100 }, targetPosition: { x: 400, y: 100 } });
    await expect.poll(async () => (await dateAtLeft()) > whole).toBe(true);
    await chart.getByRole("button", { name: "Show all" }).click();
    await expect.poll(dateAtLeft).toBe(whole);
  });
});

test("the keyboard moves between tabs and reads a chart, whose zoom outlasts a new answer", async ({ page, site }) => {
  await visit(page, site.url);
  await page.getByRole("tab", { name: "Risk" }).press("End");
  await expect(page.getByRole("tab", { name: "Learn" })).toBeFocused();
  await settled(page);
  const slider = page.getByRole("slider").first();
  await slider.press("ArrowLeft");
  const moved = await slider.inputValue();
  await settled(page);
  await expect(slider).toBeFocused();
  await expect(slider).toHaveValue(moved);

  await openTab(page, "Diagnostics");
  const chart = timeChart(page);
  const firstDate = async () => {
    for (const key of ["Escape", "ArrowLeft"]) await chart.locator("canvas").press(key);
    return chart.locator(".readout strong").innerText();
  };
  const whole = await firstDate();
  await chart.locator("canvas").press("+");
  await expect.poll(async () => (await firstDate()) > whole).toBe(true);
  const zoomed = await firstDate();
  await enter(page, { "Units of AAPL": "300" });
  await settled(page);
  expect(await firstDate()).toBe(zoomed);
});
