import { enter, expect, figure, file, settled, test, upload, visit } from "./support.js";

test("every method is ranked, swept and run series by series, and one click adopts one", async ({ page, site }) => {
  await visit(page, `${site.url}#tab=backtest&method=ewma&sweep=lambda&each-series=yes`);
  await expect(page.locator("[data-section=ranking]")).toContainText(/\d+ of 22 methods held up at 99%.*same history/);
  await expect(page.locator("[data-section=ranking] [data-testid^=violations-][data-value]")).toHaveCount(22);
  await expect(page.locator("[data-section=sweep] canvas")).toHaveCount(2);
  await expect(page.locator("[data-section=series] tbody tr")).toHaveCount(5);
  const row = page.getByRole("row").filter({ has: page.getByTestId("violations-garch") });
  await row.getByRole("button", { name: "Use" }).click();
  await settled(page);
  await expect(page.getByRole("tab", { name: "Risk" })).toHaveAttribute("aria-selected", "true");
  await expect(page.getByLabel("Method", { exact: true })).toHaveValue("garch");
});

test("a dropped file of one's own forecasts is tested, in either sign", async ({ page, site }) => {
  await visit(page, site.url);
  await enter(page, { "Window (days)": "2400" });
  // Every 50th day, and no other, loses more than VaR.
  for (const [forecast, days] of [
    [100, 500],
    [-100, 600],
  ]) {
    const row = (/** @type {unknown} */ _, /** @type {number} */ day) =>
      `${new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10)},${day % 50 ? (day % 7) * 9 - 30 : -150},${forecast}`;
    await upload(page, file("mine.csv", ["Date,P&L,VaR", ...Array.from({ length: days }, row)].join("\n")));
    expect(await figure(page, "own-1-violations")).toBe(days / 50);
  }
});
