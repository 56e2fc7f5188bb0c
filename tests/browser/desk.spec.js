// A risk analyst's work: the morning round, the Stress tab, and the report for a committee.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import {
  HISTORICAL,
  SAMPLE_HOLDINGS,
  STOCKS,
  column,
  download,
  enter,
  expect,
  figure,
  file,
  historicalVar,
  openTab,
  report,
  reveal,
  settled,
  test,
  upload,
  visit,
} from "./support.js";

const [HEADINGS, ...ROWS] = readFileSync(STOCKS, "utf8").trim().split("\n");
const SECTORS = { AAPL: "Growth", JPM: "Growth", JNJ: "Defensive", WMT: "Defensive", XOM: "Energy" };
const BOOK = Object.entries(SAMPLE_HOLDINGS).map(([name, units]) => `${name},${units},${SECTORS[name]}`);
const worth = (name) => SAMPLE_HOLDINGS[name] * [...column(STOCKS, name).values()].at(-1);

/** The first number in a row of one section's table. */
async function inRow(page, section, name) {
  const row = page.locator(`[data-section=${section}] tr`, { hasText: name }).first();
  return Number(await row.locator("[data-value]").first().getAttribute("data-value"));
}

test("the morning: yesterday's analysis, one new day, what changed, sectors, limits and the worst scenario", async ({
  page,
  site,
}) => {
  await visit(page, site.url);
  await upload(page, [
    file("prices.csv", [HEADINGS, ...ROWS.slice(0, -1)].join("\n")),
    file("book.csv", ["name,units,sector", ...BOOK].join("\n")),
    file("scenarios.csv", "scenario,target,shock\nSlump,all,-50%\nSlump,Energy,-80%\nDip,AAPL,-5%"),
  ]);
  await openTab(page, "Portfolio");
  await reveal(page, "Limits");
  await enter(page, { ...HISTORICAL, "Limit on VaR": "2000" });
  await openTab(page, "Risk");
  const yesterday = await figure(page);
  const saved = await download(page, /^Save/);

  const other = await (await page.context().browser().newContext()).newPage();
  await visit(other, site.url);
  await upload(other, saved.path);
  await upload(other, file("today.csv", [HEADINGS, ROWS.at(-1)].join("\n")));
  const today = historicalVar(SAMPLE_HOLDINGS);
  expect(await figure(other)).toBeCloseTo(today, 6);
  await expect(other.getByRole("tabpanel")).toContainText(/Since 2022-12-27, VaR has (risen|fallen)/);
  await expect(other.getByRole("tabpanel")).toContainText("Over the limit");

  await other.getByRole("button", { name: "See what changed" }).click();
  const steps = ["before", "trades", "prices", "volatility"].map((step) => figure(other, `change-${step}`));
  const [before, trades, prices, volatility] = await Promise.all(steps);
  expect(before).toBeCloseTo(yesterday, 6);
  expect(trades).toBe(0);
  expect(before + prices + volatility).toBeCloseTo(today, 6);
  expect(await inRow(other, "groups", "Growth")).toBeCloseTo(historicalVar({ AAPL: 200, JPM: 150 }), 6);
  await other.getByText("Energy: 1 holding").click();
  expect(await inRow(other, "groups", "XOM")).toBeCloseTo(historicalVar({ XOM: 200 }), 6);
  await expect(other.locator("[data-section=limits]")).toContainText(`${((100 * today) / 2000).toFixed(1)}%`);

  await openTab(other, "Stress");
  const slump = Object.keys(SECTORS).reduce((sum, name) => sum + worth(name) * (name === "XOM" ? 0.8 : 0.5), 0);
  expect(await figure(other, "worst-scenario")).toBeCloseTo(slump, 6);
  await expect(other.getByRole("tabpanel")).toContainText("Covid-19");
  await other.context().close();
});

test("a typed scenario is kept, and old links to shocks lead to the Stress tab", async ({ page, site }) => {
  await visit(page, `${site.url}#v=1&sample=stocks&tab=portfolio&shock.AAPL=-20%25`);
  await expect(page.getByRole("tab", { name: "Stress" })).toHaveAttribute("aria-selected", "true");
  await expect(page.getByRole("tabpanel")).toContainText(Math.round(0.2 * worth("AAPL")).toLocaleString("en"));
  await enter(page, { "New scenario": "Ruin: all -90%" });
  const ruin = 0.9 * Object.keys(SECTORS).reduce((sum, name) => sum + worth(name), 0);
  expect(await figure(page, "worst-scenario")).toBeCloseTo(ruin, 6);
  await page.reload();
  expect(await figure(page, "worst-scenario")).toBeCloseTo(ruin, 6);
});

test("one click tries the weights of least ES", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=stocks&method=historical&tab=portfolio`);
  await reveal(page, "The weights of least ES");
  await page.locator("[data-section=least-es]").getByRole("button", { name: /^Try/ }).click();
  await openTab(page, "Risk");
  const { least_es: least, value } = JSON.parse(readFileSync(`${import.meta.dirname}/../expected/desk.json`, "utf8"));
  expect((await figure(page, "es")) / (await figure(page, "value"))).toBeCloseTo(least[""].es / value, 5);
});

/** Sixty shares with long names in twelve sectors, each a mix of two in the sample, with doubts to report. */
function largeBook() {
  const names = Array.from({ length: 60 }, (_, index) => `Amalgamated Holding Company ${index + 1}`);
  const rows = ROWS.slice(-900).map((row, day) => {
    const [date, ...prices] = row.split(",");
    const price = (index) => {
      const own = 1 + 0.01 * Math.sin((day + 1) ** 2 * (index + 1));
      return (prices[index % 5] * own * (index < 9 && day < 500 ? 4 : 1)).toFixed(3);
    };
    return [date, ...names.map((_, index) => price(index))].join(",");
  });
  const held = names.map((name, index) => `${name},${100 + index},Sector ${index % 12}`);
  const scenarios = names.slice(0, 14).map((name, index) => `Trouble at ${name},all -${index}%; ${name} -50%`);
  return [
    file("prices.csv", [["Date", ...names].join(","), ...rows].join("\n")),
    file("book.csv", ["name,units,sector", ...held].join("\n")),
    file("scenarios.csv", ["scenario,shocks", ...scenarios].join("\n")),
  ];
}

test("the report on 60 holdings prints to at most four pages, and the first stands alone", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, largeBook());
  await openTab(page, "Portfolio");
  await reveal(page, "Limits");
  await enter(page, { "Limit on VaR": "1%", "Limit on ES": "9%" });
  for (const name of ["UCITS", "SEC rule 18f-4", "Basel 2.5"]) await page.getByRole("button", { name }).click();
  await reveal(page, "Against a benchmark");
  await enter(page, { Benchmark: "Amalgamated Holding Company 20" });
  await settled(page);
  const path = await report(page, { Title: "For the committee", Comment: "A long remark. ".repeat(26) });
  await page.goto(pathToFileURL(path).href);
  for (const format of ["A4", "Letter"]) {
    const printed = test.info().outputPath(`${format}.pdf`);
    await page.pdf({ path: printed, format });
    const pages = execFileSync("pdftotext", [printed, "-"], { encoding: "utf8" }).split("\f").slice(0, -1);
    expect(pages.length).toBeLessThanOrEqual(4);
    const parts = ["For the committee", "A long remark", "Value at Risk", "What changed", "Over the limit"];
    for (const part of [
      ...parts,
      "Largest risks",
      "The worst of 16 scenarios",
      "Backtest",
      "Doubts",
      "more are at the end",
    ]) {
      expect(pages[0]).toContain(part);
    }
  }
});
