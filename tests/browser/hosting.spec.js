import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { serve } from "./server.js";
import {
  HISTORICAL,
  RATES,
  ROOT,
  SAMPLE_HOLDINGS,
  SINGLE_FILE,
  STOCKS,
  download,
  enter,
  expect,
  figure,
  historicalVar,
  openTab,
  settled,
  test,
  upload,
  visit,
} from "./support.js";

/** @param {import("./support.js").Page} page */
const keptOffline = (page) => page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");

/** @param {import("./support.js").Page} page */
async function expectWorkingSample(page) {
  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(historicalVar(SAMPLE_HOLDINGS), 6);
}

/** @param {string} root */
function copyOf(root) {
  const copy = test.info().outputPath("site");
  cpSync(root, copy, { recursive: true });
  return copy;
}

/** @param {import("./support.js").Page} page */
const cachedFiles = (page) =>
  page.evaluate(async () => {
    const lists = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
    return lists.flat().length;
  });

test("after one visit it works with no server, and can be installed", async ({ page, site, context }) => {
  await visit(page, site.url);
  await keptOffline(page);
  const session = await context.newCDPSession(page);
  const { installabilityErrors } = await session.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  site.stop();
  await page.reload();
  await expectWorkingSample(page);
  await enter(page, { "In use": "currencies" });
  await expect(page.getByRole("tabpanel")).toContainText(/Sample: .*currenc/i);
  await upload(page, join(ROOT, "tests/fixtures/import/wide.xlsx"));
  await expect(page.getByLabel("Weight of BOLT")).toHaveValue("50%");
});

test("a new version replaces the old one whole, and keeps the work", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, STOCKS);
  const before = await figure(page);
  await keptOffline(page);

  const next = copyOf(site.root);
  const version = String(readdirSync(next).find((name) => name.startsWith("code-"))).slice(5);
  for (const name of ["index.html", "service-worker.js", `code-${version}/host.js`]) {
    writeFileSync(join(next, name), readFileSync(join(next, name), "utf8").replaceAll(version, "second"));
  }
  renameSync(join(next, `code-${version}`), join(next, "code-second"));
  site.root = next;
  await page.reload();
  await expect.poll(() => page.evaluate(() => caches.keys())).toEqual([expect.stringMatching(/second$/)]);
  site.stop();
  await page.reload();
  expect(await figure(page)).toBe(before);
  await expect(page.locator("script[src*=code-second]")).not.toHaveCount(0);
  await expect(page.locator("script[src]:not([src*=code-second])")).toHaveCount(0);
});

test("the single file does the main job from file://", async ({ page }) => {
  await visit(page, SINGLE_FILE);
  await enter(page, HISTORICAL);
  expect(await figure(page)).toBeCloseTo(historicalVar(SAMPLE_HOLDINGS), 6);
  await upload(page, RATES);
  const own = await figure(page);
  await page.getByRole("button", { name: "Keep it in this browser" }).click();
  await settled(page);
  await page.reload();
  expect(await figure(page)).toBe(own);
  const method = await page.getByLabel("Method", { exact: true }).inputValue();
  await openTab(page, "Compare");
  expect(await figure(page, `var-${method}`)).toBe(own);
});

test("the policy stops the page and its workers from reaching another origin", async ({ page, site }) => {
  const other = await serve(site.root);
  await visit(page, site.url);
  /** @param {string} url */
  const reach = (url) =>
    fetch(url, { mode: "no-cors" }).then(
      () => "reached",
      () => "stopped",
    );
  expect(await page.evaluate(reach, site.url)).toBe("reached");
  expect(await page.evaluate(reach, other.url)).toBe("stopped");
  expect(await page.workers()[0].evaluate(reach, other.url)).toBe("stopped");
  other.stop();
});

test("a browser without WebAssembly is told so", async ({ page, site }) => {
  await page.addInitScript(() => Reflect.deleteProperty(globalThis, "WebAssembly"));
  await page.goto(site.url);
  await expect(page.getByRole("alert")).toContainText("cannot run Tailgauge");
});

test("a host's redirect or refusal reaches a visitor who has the site offline", async ({ page, site }) => {
  const other = await serve(site.root);
  other.answer = () => ({ status: 200, headers: { "content-type": "text/html" }, body: "Please sign in" });
  await visit(page, site.url);
  await keptOffline(page);
  for (const status of [401, 410]) {
    site.answer = () => ({ status, headers: { "content-type": "text/html" }, body: `The host says ${status}` });
    await page.goto(site.url);
    await expect(page.locator("body")).toHaveText(`The host says ${status}`);
  }
  site.answer = () => ({ status: 302, headers: { location: other.url } });
  await page.goto(site.url);
  await expect(page.locator("body")).toHaveText("Please sign in");
  site.answer = () => ({ status: 503 });
  await page.goto(site.url);
  await expectWorkingSample(page);
  other.stop();
});

test("a cache that was deleted is filled again", async ({ page, site }) => {
  await visit(page, site.url);
  await keptOffline(page);
  const whole = await cachedFiles(page);
  await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
  await page.reload();
  await expect.poll(() => cachedFiles(page)).toBe(whole);
  site.stop();
  await page.reload();
  await expectWorkingSample(page);
});

for (const [host, name, answer] of [
  ["with no folder index", "index.html", (path) => path === "" && { status: 403 }],
  ["that hides index.html", "", (path) => path === "index.html" && { status: 308, headers: { location: "./" } }],
]) {
  test(`it works offline from a host ${host}`, async ({ page, site }) => {
    site.answer = answer;
    await visit(page, site.url + name);
    await keptOffline(page);
    site.stop();
    await page.reload();
    await expectWorkingSample(page);
  });
}

test("a page whose scripts do not arrive says so", async ({ page, site }) => {
  const index = {
    status: 200,
    headers: { "content-type": "text/html" },
    body: readFileSync(join(site.root, "index.html"), "utf8"),
  };
  for (const [url, answer, remedy] of [
    [site.url.slice(0, -1), (path) => path.endsWith("/risk") && index, "add a /"],
    [site.url, (path) => path.startsWith("code-") && { status: 404 }, "not whole"],
    [site.url, (path) => path.endsWith("boot.js") && index, "not whole"],
    [site.url, (path) => path.endsWith("app.js") && { status: 404 }, "app.js did not arrive"],
    [site.url, (path) => path.endsWith("worker_bg.wasm") && { status: 404 }, "status 404"],
  ]) {
    const visitor = await page.context().browser().newPage();
    site.answer = answer;
    await visitor.goto(url);
    await expect(visitor.getByRole("alert")).toContainText(remedy);
    await expect(visitor.getByText("Loading the risk engine")).toBeHidden();
    await visitor.close();
  }
});

test("a single file made from sources with CRLF line ends runs", async ({ page, site }) => {
  const copy = copyOf(site.root);
  for (const name of readdirSync(copy, { recursive: true }).filter((name) => /\.(html|js|css|json)$/.test(name))) {
    writeFileSync(join(copy, name), readFileSync(join(copy, name), "utf8").replaceAll("\n", "\r\n"));
  }
  const single = test.info().outputPath("tailgauge.html");
  execFileSync("node", [join(ROOT, "scripts/single-file.js"), copy, single]);
  await visit(page, `${pathToFileURL(single).href}#method=historical&window=500`);
  expect(await figure(page)).toBeCloseTo(historicalVar(SAMPLE_HOLDINGS), 6);
  await expect(page.locator(".page")).toHaveCSS("display", "grid");
});

test("the site and the single file carry their crates' licences", async ({ page, site }) => {
  await visit(page, site.url);
  const address = await page.getByRole("link", { name: "Licences" }).evaluate((link) => link.href);
  const text = await (await page.request.get(address)).text();
  for (const part of ["leptos 0.", "calamine 0.", "encoding_rs 0.", "WHATWG", "Apache License", "skfolio"]) {
    expect(text).toContain(part);
  }
  await visit(page, SINGLE_FILE);
  const { bytes } = await download(page, "Licences", "link");
  expect(bytes.toString().trim()).toBe(text.trim());
});

test("a host chooses the samples with one list, and they work offline", async ({ page, site }) => {
  site.root = copyOf(site.root);
  const samples = join(site.root, "samples");
  renameSync(join(samples, "us-stocks.csv"), join(samples, "week 3.csv"));
  rmSync(join(samples, "euro-rates.csv"));
  writeFileSync(join(samples, "held.csv"), "name,units\nJPM,5");
  const inputs = { method: "historical", window: 500 };
  const list = [
    { id: "week-3", name: "Week 3", files: ["week 3.csv", "held.csv"], inputs },
    { id: "plain", name: "Plain", files: ["week 3.csv"] },
  ];
  writeFileSync(join(samples, "samples.json"), JSON.stringify(list));
  await visit(page, site.url);
  await keptOffline(page);
  await visit(page, `${site.url}#sample=stocks`);
  await expect(page.getByRole("alert").filter({ hasText: "no sample" })).toContainText("week-3 and plain");

  writeFileSync(join(samples, "samples.json"), "[{]");
  await page.reload();
  await expect(page.getByRole("alert").filter({ hasText: "samples.json" })).toContainText("line 1 column 3");
  writeFileSync(join(samples, "samples.json"), JSON.stringify(list));
  await page.reload();
  await settled(page);
  site.stop();
  await page.goto(site.url);
  expect(await figure(page)).toBeCloseTo(historicalVar({ JPM: 5 }), 6);
  await expect(page.getByRole("tabpanel")).toContainText("Sample: Week 3");
});
