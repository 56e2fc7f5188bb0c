import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  HISTORICAL,
  RATES,
  ROOT,
  STOCKS,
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

const broker = (name) => join(ROOT, "tests/fixtures/brokers", name);
const PRICES = ["ALFA", "BRK-X", "DELT.AS", "NOVA.AS"].map((name) => broker(`${name}.csv`));
const { european } = JSON.parse(readFileSync(join(ROOT, "tests/expected/holdings.json"), "utf8"));

async function openTable(page) {
  await page.getByRole("button", { name: "Table of every holding" }).click();
  return page.getByRole("region", { name: "Holdings", exact: true });
}

test("a European broker's export gives its risk in euros, two actions after the drops", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, broker("degiro.csv"));
  const answer = page.getByRole("tabpanel");
  await expect(answer).toContainText("Prices are needed for ALFA INC, BREAKWATER CL X");
  await expect(answer).toContainText("rates are needed between EUR and USD");
  await upload(page, PRICES);
  await expect(answer).toContainText("no rate between that and EUR");
  await upload(page, RATES);
  await enter(page, HISTORICAL);

  expect(await figure(page)).toBeCloseTo(european.var, 6);
  expect(await figure(page, "value")).toBeCloseTo(european.value, 6);
  await expect(page.getByTestId("var")).toContainText("EUR");
  await expect(answer).toContainText(`${(100 * european.uncovered_share).toFixed(1)}% of the value is not covered`);
  await expect(answer).toContainText("made from its proxy, DELT.AS");
  await page.reload();
  expect(await figure(page)).toBeCloseTo(european.var, 6);
});

test("the table offers another series, a proxy, cash, or leaving a row out", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, [
    file("prices.csv", readFileSync(STOCKS)),
    file("held.csv", "name,units,price\nAAPL,30,125.67\nMystery,20,40\nAAPL 03/17/2023 135.00 C,0,"),
  ]);
  await enter(page, HISTORICAL);
  await page.getByRole("button", { name: "See every holding" }).click();
  const table = page.getByRole("region", { name: "Holdings", exact: true });
  await enter(table, { "Volatility of AAPL 03/17/2023 135.00 C": "30" });
  await expect(table).toContainText("1 not priced");

  await enter(table, { "Price Mystery by": "cash" });
  expect(await figure(page, "value")).toBeCloseTo(30 * 125.674 + 800, 6);
  await enter(table, { "Price Mystery by": "proxy", "Proxy of Mystery": "JPM" });
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 30, JPM: 800 / 129.575 }), 6);
  await enter(table, { "Price Mystery by": "series", "Series of Mystery": "XOM" });
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 30, XOM: 20 }), 6);
  await expect(table).toContainText("times what the file states");
  await enter(table, { "Price Mystery by": "skip" });
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 30 }), 6);
  await expect(page.getByRole("tabpanel")).toContainText("17.5% of the value is not covered");
});

test("500 holdings can be searched, sorted, rescaled, pasted over and cleared", async ({ page, site }) => {
  await visit(page, site.url);
  const rows = Array.from(
    { length: 500 },
    (_, row) => `Lot ${row},${1 + ((row * 7) % 500)},${row % 2 ? "AAPL" : "JPM"}`,
  );
  await upload(page, [
    file("prices.csv", readFileSync(STOCKS)),
    file("held.csv", ["name,units,series", ...rows].join("\n")),
  ]);
  const [table, before] = [await openTable(page), await figure(page)];
  await table.getByRole("button", { name: "Size" }).click();
  await expect(table.locator("tbody td.size input").first()).toHaveValue("500");
  await table.getByLabel("Find a holding").fill("lot 499");
  await expect(table.locator("tbody tr")).toHaveCount(1);

  const total = await figure(page, "value");
  await enter(table, { "Rescale to a total of": "50,000" });
  expect(await figure(page, "value")).toBeCloseTo(50_000, 6);
  expect((await figure(page)) / ((before * 50_000) / total)).toBeCloseTo(1, 4);

  await table.getByRole("button", { name: "Paste rows" }).click();
  await page.getByRole("dialog").getByRole("textbox").fill("XOM\t10\nWMT\t5");
  await page.getByRole("button", { name: "Read the cells" }).click();
  await expect(table).toContainText("2 holdings");
  await page.getByRole("button", { name: "Keep those too" }).click();
  await expect(table).toContainText("502 holdings");
  await table.getByRole("button", { name: "Clear all" }).click();
  expect(await figure(page, "value")).toBeCloseTo(100_000, 6);
});

for (const [locale, typed] of Object.entries({
  "nl-NL": {
    "1.000": [1000, "1 000 units"],
    "1,000": [1, "1 unit,"],
    "2.500,5": [2500.5, "2 500,5 units"],
    1.5: [1.5, "1,5 units"],
  },
  "en-GB": { "1.000": [1, "1 unit,"], "1,000": [1000, "1,000 units"], "1,5": [1.5, "1.5 units"] },
})) {
  test.describe(() => {
    test.use({ locale });

    test(`numbers are read as ${locale} writes them, and echoed`, async ({ page, site }) => {
      await visit(page, `${site.url}#sample=stocks&hold=AAPL=3&method=normal`);
      for (const [text, [units, echo]] of Object.entries(typed)) {
        await enter(page, { "Units of AAPL": text });
        expect(await figure(page, "value"), text).toBeCloseTo(units * 125.674, 6);
        await expect(page.locator(".holdings .worth")).toContainText(echo);
        // What the field now shows must mean the same.
        await enter(page, { "Units of AAPL": await page.getByLabel("Units of AAPL").inputValue() });
        await settled(page);
        expect(await figure(page, "value"), text).toBeCloseTo(units * 125.674, 6);
      }
    });
  });
}
