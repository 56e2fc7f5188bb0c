import { execFileSync } from "node:child_process";
import { bareEngine } from "./bare-engine.js";
import { COMMAND, STOCKS, expect, test } from "./support.js";

const CLOSED_FORMS = /^(historical|.*-weighted|normal|lognormal|cornish-fisher|ewma|delta-gamma|monte-carlo)$/;

for (const [command, settings, fields] of /** @type {const} */ ([
  ["var", { basis: "log", bootstrap: "0" }, ["var", "es"]],
  ["backtest", { days: "60" }, ["violations", "pinball"]],
])) {
  test(`${command} gives the same figures natively and in the browser`, async ({ page, site }) => {
    const options = Object.entries(settings).flatMap(([key, value]) => ["--set", `${key}=${value}`]);
    const commandLine = [command, STOCKS, "--method", "all", "--json", ...options];
    const native = JSON.parse(execFileSync(COMMAND, commandLine, { encoding: "utf8" })).results;
    const engine = await bareEngine(page, site);
    await engine.load(`${site.url}samples/us-stocks.csv`);
    const { value } = await engine.report({
      is_backtest: command === "backtest",
      methods: ["all"],
      inputs: { settings },
    });
    expect(value.results.length).toBe(native.length);
    for (const [index, row] of native.entries()) {
      expect(row.error).toBeUndefined();
      const tolerance = CLOSED_FORMS.test(row.method) ? 1e-9 : 1e-5;
      for (const field of fields) {
        const gap = Math.abs(value.results[index][field] - row[field]);
        expect(gap, `${row.method} ${field}`).toBeLessThanOrEqual(tolerance * Math.abs(row[field]));
      }
    }
  });
}
