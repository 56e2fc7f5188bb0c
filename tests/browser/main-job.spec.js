import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  HISTORICAL,
  RATES,
  REFERENCE_DATA,
  ROOT,
  SAMPLE_HOLDINGS,
  STOCKS,
  enter,
  expect,
  figure,
  file,
  historicalVar,
  needsReferenceData,
  openTab,
  test,
  upload,
  visit,
} from "./support.js";

test("it opens on a sample with the answer on screen", async ({ page, site }) => {
  await visit(page, site.url);
  await expect(page.getByRole("tabpanel")).toContainText("Sample: Five US stocks");
  expect(await figure(page, "es")).toBeGreaterThan(await figure(page));
  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(historicalVar(SAMPLE_HOLDINGS), 6);
  for (const sample of ["currencies", "options"]) {
    await enter(page, { "In use": sample });
    expect(await figure(page)).toBeGreaterThan(0);
  }
});

test("the four-stock study gives its published figures and violations", async ({ page, site }) => {
  needsReferenceData();
  await visit(page, site.url);
  await upload(page, join(REFERENCE_DATA, "studies/four-stocks-2017-2021.csv"));
  await page.getByRole("button", { name: "Units", exact: true }).click();
  await enter(page, { "Units of GOOGL": "1000", "Units of MSFT": "10,000", "Units of AAPL": "20000" });
  await enter(page, { "Units of INTC": "50 000", "Window (days)": "500", Method: "ewma" });
  expect(await figure(page)).toBeCloseTo(299_219.94, 1);
  expect(await figure(page, "es")).toBeCloseTo(342_805.67, 1);
  await openTab(page, "Backtest");
  expect(await figure(page, "violations")).toBe(16);

  await enter(page, { Method: "historical" });
  await page.getByText("Conventions", { exact: true }).click();
  await page.locator("aside [data-key=basis] select").selectOption("change");
  expect(await figure(page, "violations")).toBe(10);
  await openTab(page, "Risk");
  expect(await figure(page)).toBeCloseTo(516_240, 1);
  expect(await figure(page, "es")).toBeCloseTo(666_618, 1);
});

test("a dropped file replaces the sample, its holdings and its settings", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=options&confidence=95`);
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "mine.csv"));
      return transfer;
    },
    readFileSync(STOCKS, "utf8"),
  );
  await page.dispatchEvent("h1", "drop", { dataTransfer });
  expect(await figure(page, "value")).toBeCloseTo(100_000, 6);
  await expect(page.getByLabel("Confidence")).toHaveValue("99%");
  await expect(page.getByRole("tabpanel")).not.toContainText("Sample:");

  await upload(page, RATES);
  await expect(page.locator("aside")).toContainText("euro-rates.csv");
  await expect(page.locator(".holdings > li")).toHaveCount(5);
  await page.getByRole("button", { name: "Use it alone" }).click();
  await expect(page.getByLabel("Weight of USD")).toHaveValue("25%");
});

test("a file that cannot be used gets a message, and the earlier data stays", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, STOCKS);
  const before = await figure(page);
  const picture = readFileSync(join(ROOT, "static/root/icon-192.png"));
  for (const [name, content, message] of /** @type {const} */ ([
    ["empty.csv", "", /empty/],
    ["photo.png", picture, /picture|image/],
    ["row.csv", "Date,A\n2020-01-02,10\n", /only one row/],
  ])) {
    await upload(page, file(name, content));
    await expect(page.getByRole("alert").filter({ hasText: name })).toContainText(message);
    expect(await figure(page)).toBe(before);
  }
});

test("an impossible confidence or window gets a message, and no old figure passes for new", async ({ page, site }) => {
  await visit(page, site.url);
  const before = await figure(page);
  await page.getByLabel("Confidence").fill("150%");
  await expect(page.getByRole("alert").filter({ hasText: "not 150%" })).toBeVisible();
  await enter(page, { Confidence: "99", "Window (days)": "9000" });
  await expect(page.getByRole("alert").filter({ hasText: "9,000" })).toBeVisible();
  await expect(page.getByTestId("var")).toHaveCount(0);
  await enter(page, { "Window (days)": "" });
  expect(await figure(page)).toBe(before);
});

test("pasted cells give positions, and a wrong name gets a suggestion", async ({ page, site }) => {
  await visit(page, `${site.url}#method=historical&window=500`);
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "name\tunits\naapl\t10\nXOM\t-25\n");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 10, XOM: -25 }), 6);
  await enter(page, { "Units of XOM": "-2,5" });
  expect(await figure(page)).toBeCloseTo(historicalVar({ AAPL: 10, XOM: -2.5 }), 6);
  await upload(page, file("positions.csv", "name,units\nAPPL,10\n"));
  await expect(page.getByRole("tabpanel")).toContainText('Did you mean "AAPL"?');
});

test("where day and month cannot be told apart, it asks", async ({ page, site }) => {
  await visit(page, site.url);
  const rows = ["01/01", "02/02", "03/04", "05/06", "07/08", "09/10", "11/12"].map(
    (day, at) => `${day}/2020,${50 + (at % 3)}`,
  );
  await upload(page, file("unclear.csv", ["Date,Price", ...rows].join("\n")));
  await page.getByRole("alert").getByRole("button", { name: "Read day first" }).click();
  await expect(page.locator("aside")).toContainText("2020-01-01 to 2020-12-11");
});
