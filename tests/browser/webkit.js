// Drives WebKitGTK, Safari's engine, over WebDriver. Playwright drives only its own build of WebKit.
import { spawn } from "node:child_process";
import { createServer } from "node:net";
import { findProgram } from "./programs.js";
import { expect } from "./support.js";

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A window under WebDriver is a private one. */
export async function startWebKit() {
  const port = await freePort();
  const driver = spawn(findProgram("xvfb-run"), ["-a", findProgram("WebKitWebDriver"), `--port=${port}`], {
    detached: true,
    stdio: "ignore",
  });
  const stop = () => process.kill(-driver.pid);
  async function call(path, body, method = "POST") {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  }
  let session;
  try {
    await expect(() => call("/status", undefined, "GET")).toPass({ timeout: 60_000 });
    session = `/session/${(await call("/session", { capabilities: {} })).sessionId}`;
    await call(`${session}/window/rect`, { width: 1280, height: 900 });
  } catch (error) {
    stop();
    throw error;
  }
  const run = (script, ...args) =>
    call(`${session}/execute/sync`, { script: `return (${script})(...arguments)`, args });
  async function find(selector) {
    const isReady = (selector) =>
      !!(document.querySelector("main[aria-busy=false]") && document.querySelector(selector));
    await expect.poll(() => run(isReady, selector), { message: selector, timeout: 120_000 }).toBe(true);
    return `${session}/element/${(await call(`${session}/element`, { using: "css selector", value: selector }))[ELEMENT]}`;
  }
  return {
    run,
    find,
    go: (url) => call(`${session}/url`, { url }),
    reload: () => call(`${session}/refresh`, {}),
    click: async (selector) => call(`${await find(selector)}/click`, {}),
    /** The driver cannot click an option. */
    async choose(selector, value) {
      await find(`${selector} option[value=${value}]`);
      const set = (selector, value) => {
        const select = Object.assign(document.querySelector(`${selector} select`), { value });
        select.dispatchEvent(new Event("change", { bubbles: true }));
      };
      await run(set, selector, value);
    },
    type: async (selector, text) => call(`${await find(selector)}/value`, { text }),
    figure: async (id = "var") =>
      Number(await call(`${await find(`[data-testid=${id}]`)}/attribute/data-value`, undefined, "GET")),
    screenshot: async () => Buffer.from(await call(`${session}/screenshot`, undefined, "GET"), "base64"),
    stop: () => call(session, undefined, "DELETE").finally(stop),
  };
}
