// The shipped worker with no page around it: large backtests, and the same work as its Python peers.
import { bareEngine } from "../tests/browser/bare-engine.js";

/** @typedef {import("./page.js").Benchmark} Benchmark */
/** @typedef {Awaited<ReturnType<typeof bareEngine>>} Engine */
/** @typedef {{seconds: number, answer: number}} Result */

const NO_INTERVAL = { bootstrap: "0" };
const ONE_OF_EACH = Array.from({ length: 500 }, (_, index) => ({ name: `S${index}`, size: { units: 1 } }));

/**
 * Runs one method, and reads a field of its result.
 * @param {Engine} engine
 * @param {Parameters<Engine["report"]>[0]} request
 * @param {string} field
 * @returns {Promise<Result>}
 */
async function timed(engine, request, field) {
  const { value, seconds } = await engine.report(request);
  const answer = value.results[0][field];
  if (!Number.isFinite(answer)) throw new Error(`${request.methods} gave no ${field}.`);
  return { seconds, answer };
}

/**
 * @param {string} method
 * @param {object} inputs
 */
const backtest = (method, inputs) => ({ is_backtest: true, methods: [method], inputs });

/**
 * Backtests a method on 500 series, held in money and then in units.
 * @param {string} method
 * @param {number} target In seconds.
 * @returns {Benchmark}
 */
const largeBacktest =
  (method, target) =>
  async ({ browser, site, peers }) => {
    await peers.time("wide");
    const page = await browser.newPage();
    const engine = await bareEngine(page, site);
    const rows = [];
    for (const [book, inputs] of Object.entries({ money: {}, units: { holdings: ONE_OF_EACH } })) {
      const values = [];
      for (let round = 0; round < 3; round++) {
        await engine.load(`${site.url}data/wide.csv`);
        values.push((await timed(engine, backtest(method, inputs), "pinball")).seconds);
      }
      rows.push({ label: `500 series, 4,000 days: backtest, held in ${book}`, values, target, unit: " s" });
    }
    await page.close();
    return rows;
  };

/**
 * Takes turns with a peer of peers.py, and gives how many times as fast Tailgauge is in each round.
 * @param {{peer: string, label: string, target: number, tolerance: number}} work The answers may differ by the share `tolerance`.
 * @param {(engine: Engine, loadingSeconds: number) => Promise<Result>} run
 * @returns {Benchmark}
 */
const against =
  ({ peer, label, target, tolerance }, run) =>
  async ({ browser, site, peers }) => {
    const page = await browser.newPage();
    const engine = await bareEngine(page, site);
    const values = [];
    for (let round = 0; round < 7; round++) {
      const theirs = await peers.time(peer);
      const ours = await run(engine, (await engine.load(`${site.url}data/${peer}.csv`)).seconds);
      if (!(Math.abs(ours.answer / theirs.answer - 1) <= tolerance)) {
        throw new Error(`${label}: the answer is ${ours.answer}, and the peer's is ${theirs.answer}.`);
      }
      values.push(theirs.seconds / ours.seconds);
    }
    await page.close();
    return [{ label, values, target, unit: "×" }];
  };

/** @type {Record<string, Benchmark>} */
export const ENGINE = {
  adaptive: largeBacktest("adaptive", 3),
  filtered: largeBacktest("filtered", 30),
  "volatility-weighted": largeBacktest("volatility-weighted", 10),
  garch: against({ peer: "garch", label: "GARCH-t against arch", target: 100, tolerance: 1e-3 }, (engine) =>
    timed(engine, backtest("garch", { window: 1000, settings: { tests: "coverage", refit: "1" } }), "pinball"),
  ),
  "student-t": against(
    { peer: "student", label: "t fit against SciPy", target: 80, tolerance: 1e-3 },
    async (engine) => {
      const total = { seconds: 0, answer: 0 };
      for (let index = 0; index < 20; index++) {
        const inputs = { holdings: [{ name: `S${index}`, size: { value: 1e5 } }], settings: NO_INTERVAL };
        const { seconds, answer } = await timed(engine, { methods: ["student-t"], inputs }, "var");
        total.seconds += seconds;
        total.answer += answer;
      }
      return total;
    },
  ),
  rolling: against({ peer: "rolling", label: "Rolling VaR against pandas", target: 3, tolerance: 0 }, (engine) =>
    timed(
      engine,
      backtest("historical", { window: 500, settings: { tests: "coverage", quantile: "excel" } }),
      "violations",
    ),
  ),
  // The tolerance is three standard errors of the gap between two simulations.
  "monte-carlo": against(
    { peer: "monte_carlo", label: "Monte Carlo against NumPy", target: 1, tolerance: 7e-3 },
    (engine) => {
      const settings = { basis: "log", paths: "1000000", ...NO_INTERVAL };
      return timed(engine, { methods: ["monte-carlo"], inputs: { settings } }, "var");
    },
  ),
  reading: against(
    { peer: "wide", label: "Reading a CSV against pandas", target: 1, tolerance: 1e-12 },
    async (engine, seconds) => {
      const { value } = await engine.report({ methods: ["normal"], inputs: { holdings: ONE_OF_EACH } });
      return { seconds, answer: value.value };
    },
  ),
};
