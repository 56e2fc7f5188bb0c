import {
  HISTORICAL,
  RATES,
  STOCKS,
  column,
  enter,
  expect,
  figure,
  openTab,
  settled,
  test,
  upload,
  visit,
} from "./support.js";

/** @param {number} x */
function normalCdf(x) {
  let [sum, term] = [x, x];
  for (let odd = 3; odd < 400; odd += 2) sum += term *= (x * x) / odd;
  return 0.5 + (sum * Math.exp((-x * x) / 2)) / Math.sqrt(2 * Math.PI);
}

/**
 * Black–Scholes, struck at 125, with a volatility of 30% and a rate of 4%.
 * @param {number} spot
 * @param {number} years
 */
function put(spot, years) {
  const spread = 0.3 * Math.sqrt(years);
  const d1 = (Math.log(spot / 125) + 0.04 * years) / spread + spread / 2;
  return 125 * Math.exp(-0.04 * years) * normalCdf(spread - d1) - spot * normalCdf(-d1);
}

/** In euros: 100 Apple shares and 300 short puts on JPMorgan, in dollars, and 5,000 pounds. */
function twoCurrencyBook() {
  const series = [column(STOCKS, "AAPL"), column(STOCKS, "JPM"), column(RATES, "USD"), column(RATES, "GBP")];
  const dates = [...series[0].keys()].filter((date) => series.every((one) => one.has(date))).slice(-501);
  const levels = dates.map((date) => series.map((one) => Number(one.get(date))));
  /** @type {(levels: number[], years: number) => number} */
  const worth = ([apple, bank, dollars, pounds], years) =>
    (100 * apple - 300 * put(bank, years)) / dollars + 5000 / pounds;
  const value = worth(levels[500], 0.25);
  const losses = levels.slice(1).map((after, day) => {
    const moved = levels[500].map((level, index) => (level * after[index]) / levels[day][index]);
    return value - worth(moved, 0.25 - 1 / 252);
  });
  const worst = losses.sort((left, right) => right - left).slice(0, 5);
  return { value, var: worst[4], es: worst.reduce((sum, loss) => sum + loss) / 5 };
}

test("a two-currency book with a short put, built in the editor, matches a calculation made here", async ({
  page,
  site,
}) => {
  await visit(page, site.url);
  await upload(page, [STOCKS, RATES]);
  await page.getByRole("button", { name: "Units", exact: true }).click();
  for (const name of ["JNJ", "WMT", "XOM"]) {
    await page.getByRole("button", { name: `Remove ${name}` }).click();
  }
  await page.getByRole("button", { name: "Add a holding" }).click();
  const inDollars = { Currency: "USD", "The rate is": "inverse" };
  const option = { Type: "put", Strike: "125", Expiry: "0,25", Volatility: "30%", "Interest rate": "4%" };
  const rows = [
    { "Units of AAPL": "100", ...inDollars },
    { "Units of JPM": "-300", ...option, ...inDollars, "Name of holding 2": "Short put" },
    { "Name of holding 3": "GBP", "Units of GBP": "5000", Type: "cash", "The rate is": "inverse" },
  ];
  for (const [index, values] of rows.entries()) {
    const row = page.locator(".holdings > li").nth(index);
    await row.getByRole("button", { name: /^Terms of/ }).click();
    await enter(row, /** @type {Record<string, string>} */ (/** @type {unknown} */ (values)));
  }
  await enter(page, HISTORICAL);
  for (const [id, expected] of Object.entries(twoCurrencyBook()))
    expect(await figure(page, id)).toBeCloseTo(expected, 4);
  await openTab(page, "Portfolio");
  await expect(page.getByRole("tabpanel")).toContainText("Short put");
});

test("typed volatilities give the textbook answer, and impossible correlations an offer", async ({ page, site }) => {
  await visit(page, site.url);
  await enter(page, { "In use": "typed" });
  await settled(page);
  await page.getByRole("button", { name: "Money", exact: true }).click();
  await enter(page, { "Money of A": "10,000,000", "Money of B": "5,000,000", "Horizon (days)": "10" });
  const deviation = Math.sqrt(200_000 ** 2 + 50_000 ** 2 + 2 * 0.3 * 200_000 * 50_000);
  expect(await figure(page)).toBeCloseTo(2.326347874 * deviation * Math.sqrt(10), 1);

  await page.getByRole("button", { name: "Add an asset" }).click();
  await enter(page, { "Correlation of A and C": "0,9", "Correlation of B and C": "-0,9" });
  await page.getByRole("button", { name: "Use the nearest valid matrix" }).click();
  expect(await figure(page)).toBeGreaterThan(0);
  await expect(page.getByLabel("Correlation of A and C")).not.toHaveValue("0.9");
});
