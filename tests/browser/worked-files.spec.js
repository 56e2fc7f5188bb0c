import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  HISTORICAL,
  RATES,
  ROOT,
  STOCKS,
  column,
  enter,
  expect,
  figure,
  file,
  openTab,
  settled,
  test,
  upload,
  visit,
} from "./support.js";

/** @param {string} name */
const worked = (name) => join(ROOT, "tests/fixtures/cases", name);

/**
 * Historical VaR at 99% on the last 500 days of 100,000 in equal parts, worked out here.
 * @param {string[]} names
 */
function equalPartsVar(names) {
  const losses = Array(500).fill(0);
  for (const name of names) {
    const prices = [...column(STOCKS, name).values()].slice(-501);
    losses.forEach((_, day) => (losses[day] -= (1e5 / names.length) * (prices[day + 1] / prices[day] - 1)));
  }
  return losses.sort((left, right) => right - left)[4];
}

/**
 * @param {import("./support.js").Page} page
 * @param {string} name
 */
async function press(page, name) {
  await page.getByRole("button", { name, exact: true }).click();
  await settled(page);
}

test("guessed holdings are stated, and each is a click from being changed", async ({ page, site }) => {
  const other = column(STOCKS, "JPM");
  const rows = [...column(STOCKS, "AAPL")].map(([date, price]) => [date, price, other.get(date), Math.log(price)]);
  await visit(page, site.url);
  await upload(page, [
    file("mine.csv", ["Date,AAPL,JPM,Helper", ...rows].join("\n")),
    file("rates.csv", readFileSync(RATES)),
  ]);
  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(equalPartsVar(["AAPL", "JPM"]), 6);
  await expect(page.getByText("held in equal parts in AAPL and JPM")).toContainText(
    "Left out: Helper (the log of AAPL); USD, GBP, JPY and CHF (exchange rate).",
  );
  await press(page, "Leave out JPM");
  expect(await figure(page)).toBeCloseTo(equalPartsVar(["AAPL"]), 6);
  expect(page.url()).not.toContain("JPM");
  await press(page, "Hold JPM");
  expect(await figure(page)).toBeCloseTo(equalPartsVar(["AAPL", "JPM"]), 6);

  await openTab(page, "Data");
  await page.getByText("Change roles and names").first().click();
  await enter(page, { "Role of JPM": "volatility", "Name of AAPL": "Apple" });
  await settled(page);
  await openTab(page, "Risk");
  await expect(page.getByText("held in Apple.")).toContainText("JPM (volatility)");
  expect(await figure(page)).toBeCloseTo(equalPartsVar(["AAPL"]), 6);
});

test("a yield curve alone becomes a bond", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, worked("05-yield-curve.csv"));
  await expect(page.getByText("in a 10-year bond priced on 10 Yr")).toBeVisible();
  const long = await figure(page);
  await press(page, "A bond on 2 Yr");
  await expect(page.getByText("in a 2-year bond priced on 2 Yr")).toBeVisible();
  expect(await figure(page)).toBeLessThan(long / 2);
});

test("JSON is read as prices, and a file of one new day continues it", async ({ page, site }) => {
  const days = [...column(STOCKS, "AAPL")].map(([date, close]) => ({ date, close }));
  const { date, close } = days[days.length - 1];
  await visit(page, site.url);
  await upload(page, file("apple.json", JSON.stringify({ symbol: "AAPL", historical: days.slice(0, -1) })));
  await upload(page, file("today.csv", `Date,AAPL\n${date},${close}`));
  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(equalPartsVar(["AAPL"]), 6);
  await expect(page.getByText(`1 holding on ${date}`)).toBeVisible();
});

test("the reading of one's own forecasts is shown, can be changed, and is asked where in doubt", async ({
  page,
  site,
}) => {
  await visit(page, site.url);
  await upload(page, worked("08a-loss-heading-spanish.csv"));
  await expect(page.getByText('99% VaR of "Perdida real", where a loss is positive')).toBeVisible();
  await expect(page.getByText("4 violations where 0.6 were expected")).toBeVisible();
  await enter(page, { "Losses in Perdida real": "negative" });
  await expect(page.getByText("where a loss is negative")).toBeVisible();
  await expect(page.getByText("4 violations where 0.6 were expected")).toBeHidden();

  const rows = Array.from({ length: 200 }, (_, day) => `${day % 20 ? (day % 5) - 2 : 12},10`);
  await upload(page, file("doubtful.csv", ["P&L,VaR", ...rows].join("\n")));
  await expect(page.getByText("but the numbers suggest the opposite")).toBeVisible();
  await press(page, "Losses are positive");
  await expect(page.getByText("10 violations where 2 were expected")).toBeVisible();
});
