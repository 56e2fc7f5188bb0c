// The shipped worker against its peers on the same work, and against ten times the usual work.
import { bareEngine } from "../tests/browser/bare-engine.js";

/** @typedef {Awaited<ReturnType<typeof bareEngine>>} Engine */
/** @typedef {{seconds: number, answer: number}} Result */

/** The peer's BLAS threads in each round, with 0 for all: small matrices are quicker on one. */
export const THREADS = [1, 0, 1, 0, 1, 0];
const NO_INTERVAL = { bootstrap: "0" };
const ONE_OF_EACH = Array.from({ length: 500 }, (_, index) => ({ name: `S${index}`, size: { units: 1 } }));

/**
 * @param {Engine} engine
 * @param {Parameters<Engine["report"]>[0]} request
 * @param {string} field
 * @returns {Promise<Result>}
 */
async function timed(engine, request, field) {
  const { value, seconds } = await engine.report(request);
  return { seconds, answer: value.results[0][field] };
}

/**
 * @param {string} method
 * @param {number} window
 * @param {Record<string, string>} settings
 */
const backtest = (method, window, settings) => ({
  is_backtest: true,
  methods: [method],
  inputs: { window, settings: { tests: "coverage", ...settings } },
});

/** @param {string} paths */
const simulation = (paths) => ({
  methods: ["monte-carlo"],
  inputs: { settings: { basis: "log", paths, ...NO_INTERVAL } },
});

/**
 * Each is named as in peers.py. `tolerance` is how far the answers may differ, relatively.
 * @type {{peer: string, file: string, label: string, target: number, tolerance: number,
 *   run: (engine: Engine, loading: number) => Promise<Result>}[]}
 */
const WORK = [
  {
    peer: "garch",
    file: "garch",
    label: "GARCH-t, refitted daily for 250 days (arch)",
    target: 50,
    tolerance: 1e-3,
    run: (engine) => timed(engine, backtest("garch", 1000, { refit: "1" }), "pinball"),
  },
  {
    peer: "rolling",
    file: "rolling",
    label: "Rolling historical VaR, 1,000,000 returns (pandas)",
    target: 2,
    tolerance: 0,
    run: (engine) => timed(engine, backtest("historical", 500, { quantile: "excel" }), "violations"),
  },
  {
    peer: "monte_carlo",
    file: "fifty",
    label: "Monte Carlo, 1,000,000 paths of 50 assets (NumPy)",
    target: 1.5,
    // Three standard errors of the gap between two simulations.
    tolerance: 7e-3,
    run: (engine) => timed(engine, simulation("1000000"), "var"),
  },
  {
    peer: "student",
    file: "student",
    label: "20 Student t fits of 252 returns (SciPy)",
    target: 100,
    tolerance: 1e-3,
    async run(engine) {
      const total = { seconds: 0, answer: 0 };
      for (let index = 0; index < 20; index++) {
        const inputs = { holdings: [{ name: `S${index}`, size: { value: 1e5 } }], settings: NO_INTERVAL };
        const { seconds, answer } = await timed(engine, { methods: ["student-t"], inputs }, "var");
        total.seconds += seconds;
        total.answer += answer;
      }
      return total;
    },
  },
  {
    peer: "reading",
    file: "wide",
    label: "Reading 5,000 dates × 500 series (pandas)",
    target: 1.5,
    tolerance: 1e-12,
    async run(engine, seconds) {
      const { value } = await engine.report({ methods: ["normal"], inputs: { holdings: ONE_OF_EACH } });
      return { seconds, answer: value.value };
    },
  },
];

/** @param {Result[]} runs */
const best = (runs) => runs.toSorted((left, right) => left.seconds - right.seconds)[0];

/**
 * The two sides take turns, and each counts its best round.
 * @param {import("@playwright/test").Page} page
 * @param {{root: string, url: string}} site
 * @param {Awaited<ReturnType<typeof import("./peers.js").startPeers>>} peers
 */
export async function againstPeers(page, site, peers) {
  const rows = [];
  for (const { peer, file, label, target, tolerance, run } of WORK) {
    const engine = await bareEngine(page, site);
    const [ours, theirs] = /** @type {Result[][]} */ ([[], []]);
    for (const threads of THREADS) {
      theirs.push(await peers.time(peer, threads));
      ours.push(await run(engine, (await engine.load(`${site.url}data/${file}.csv`)).seconds));
    }
    const [{ seconds, answer }, other] = [best(ours), best(theirs)];
    if (!(Math.abs(answer / other.answer - 1) <= tolerance)) {
      throw new Error(`${label}: the answer is ${answer}, and the peer's is ${other.answer}.`);
    }
    const ratio = other.seconds / seconds;
    const on = (/** @type {number} */ threads) =>
      `${best(theirs.filter((_, round) => THREADS[round] === threads)).seconds.toPrecision(3)} s`;
    rows.push({
      Work: label,
      "Peer, one thread": on(1),
      "Peer, all": on(0),
      Tailgauge: `${seconds.toPrecision(3)} s`,
      Ratio: `${ratio.toPrecision(3)}×`,
      Target: `${target}×, ${ratio >= target ? "met" : "missed"}`,
    });
  }
  return rows;
}

/**
 * @param {import("@playwright/test").Page} page
 * @param {{root: string, url: string}} site
 */
export async function atScale(page, site) {
  const [filtered, adaptive] = ["filtered", "adaptive"].map((method) => backtest(method, 1000, { tests: "all" }));
  /** @type {[string, string, Parameters<Engine["report"]>[0]][]} */
  const cases = [
    ["Backtest of `filtered`: 1,500 days, 5 series", "usual", filtered],
    ["24,000 days", "days", filtered],
    ["50 series", "series", filtered],
    ["Backtest of the default: 1,500 days, 5 series", "usual", adaptive],
    ["24,000 days", "days", adaptive],
    ["50 series", "series", adaptive],
    ["4,000 days, 500 series (target 3 s)", "wide", adaptive],
    ["The same, held in units", "wide", { ...adaptive, inputs: { ...adaptive.inputs, holdings: ONE_OF_EACH } }],
    ["Monte Carlo: 100,000 paths, 5 series", "usual", simulation("100000")],
    ["1,000,000 paths", "usual", simulation("1000000")],
    ["1,000,000 paths, 50 series", "series", simulation("1000000")],
  ];
  const rows = [];
  for (const [label, file, request] of cases) {
    const engine = await bareEngine(page, site);
    await engine.load(`${site.url}data/${file}.csv`);
    const { seconds, megabytes } = await engine.report(request);
    rows.push({ Work: label, Time: `${seconds.toPrecision(2)} s`, "Engine's memory": `${megabytes.toFixed(0)} MB` });
  }
  return rows;
}
