// The shipped worker with no page around it, for timing it and for reading its figures unrounded.
import { readdirSync } from "node:fs";

/** @typedef {{value: any, seconds: number, megabytes: number}} Timed The memory is all that the engine has taken so far. */

/** Runs in the worker, after the engine's bindings. */
const GLUE = `
let memory;
self.onmessage = ({ data: { module, bytes, request } }) => {
  if (module) memory = wasm_bindgen.initSync({ module }).memory;
  const start = performance.now();
  const text = bytes ? wasm_bindgen.load("prices.csv", bytes) : request && wasm_bindgen.report(request);
  const seconds = (performance.now() - start) / 1000;
  self.postMessage({ value: text && JSON.parse(text), seconds, megabytes: memory.buffer.byteLength / 1e6 });
};`;

/**
 * Starts a worker of its own in `page`.
 * @param {import("@playwright/test").Page} page
 * @param {{root: string, url: string}} site
 */
export async function bareEngine(page, site) {
  const code = site.url + readdirSync(site.root).find((name) => name.startsWith("code-"));
  await page.goto(`${site.url}icon.svg`);
  const ask = await page.evaluateHandle(
    async ({ code, glue }) => {
      const bindings = await (await fetch(`${code}/worker.js`)).text();
      const worker = new Worker(URL.createObjectURL(new Blob([bindings, glue])));
      /** @param {object} message */
      const ask = (message) =>
        new Promise((resolve, reject) => {
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message));
          worker.postMessage(message);
        });
      await ask({ module: await WebAssembly.compileStreaming(fetch(`${code}/worker_bg.wasm`)) });
      return ask;
    },
    { code, glue: GLUE },
  );
  return {
    /**
     * Reads a file afresh, forgetting every earlier result.
     * @param {string} url On the site's own origin.
     * @returns {Promise<Timed>}
     */
    load: (url) =>
      ask.evaluate(async (ask, url) => ask({ bytes: new Uint8Array(await (await fetch(url)).arrayBuffer()) }), url),
    /**
     * @param {{methods: string[], inputs: object, is_backtest?: boolean}} request
     * @returns {Promise<Timed>}
     */
    report: (request) => ask.evaluate((ask, request) => ask({ request }), JSON.stringify(request)),
  };
}
