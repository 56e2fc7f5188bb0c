import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, enter, expect, figure, file, settled, test, upload, visit } from "./support.js";

const ANSWER = "[data-section=answer]";

test("the Risk tab gives the method's record, and says whether today's risk is high", async ({ page, site }) => {
  await visit(page, site.url);
  await expect(page.getByLabel("Method", { exact: true })).toHaveValue("adaptive");
  await expect(page.locator(ANSWER)).toContainText(
    /this method held up.*in 1,515 days since 2016-12-20.*15\.2 expected/,
  );
  await expect(page.locator(ANSWER)).not.toContainText("seed");
  await expect(page.locator("[data-section=record] canvas")).toHaveCount(1);
  for (const [date, level] of [
    ["2020-03-16", "very high"],
    ["2017-10-20", "very low"],
  ]) {
    await visit(page, `${site.url}#sample=stocks&to=${date}`);
    await expect(page.locator("[data-section=record]")).toContainText(`Today's risk is ${level}`);
  }
});

test("a method with a poor record is said to have one", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=stocks&method=normal`);
  await expect(page.locator(ANSWER)).toContainText("this method understates the risk");
  await enter(page, { "Window (days)": "2515" });
  await expect(page.locator(ANSWER)).toContainText("no record on these holdings");
});

test("a method that is stretched too far says so, and one click gives the default", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=currencies&method=filtered&to=2015-01-30`);
  await expect(page.locator(ANSWER)).toContainText("copes badly with such a surprise");
  await page.getByRole("button", { name: "Use Adaptive, the default" }).click();
  await settled(page);
  await expect(page.getByLabel("Method", { exact: true })).toHaveValue("adaptive");
});

test("an analysis of version 1 keeps its figure until the new default is taken", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, file("old.json", readFileSync(join(ROOT, "tests/fixtures/saved/version-1-long.json"), "utf8")));
  expect(await figure(page)).toBeCloseTo(5656.53, 1);
  await expect(page.getByLabel("Method", { exact: true })).toHaveValue("filtered");
  await page.getByRole("button", { name: "Use Adaptive, the default" }).click();
  await settled(page);
  expect(await figure(page)).not.toBeCloseTo(5656.53, 1);
  await expect(page.getByRole("button", { name: "Use Adaptive, the default" })).toHaveCount(0);
});

test("a setting with no effect says so, and sampling error has its own name", async ({ page, site }) => {
  await visit(page, `${site.url}#sample=stocks&method=monte-carlo&dof=4`);
  await expect(page.locator(ANSWER)).toContainText(/The setting "Degrees of freedom.*" has no effect/);
  await expect(page.locator(ANSWER)).toContainText(/95% interval.*own sampling error is/);
});
