import { join } from "node:path";
import { serve } from "./server.js";
import { RATES, STOCKS, column, expect, figure, settled, test, upload, visit } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

const SECRETS = {
  "private.csv": "Date,SECRETNAME\n" + [...column(STOCKS, "XOM")].map((row) => row.join(",")).join("\n"),
  "held.csv": "name,units\nAAPL,987654",
  "unknown.csv": "name,units\nSECRETNAME,1",
  "broken.csv": "name,units\nAAPL,SECRETNAME",
};

/**
 * Embeds `source` in a page of the site at `parent`, and records what the frame posts to that page.
 * @param {Page} page
 */
async function embed(page, parent, source, sandbox) {
  await page.goto(`${parent}embed-example.html`);
  await page.evaluate(
    ([src, sandbox]) => {
      const frame = Object.assign(document.createElement("iframe"), { src }, sandbox && { sandbox });
      window.heard = [];
      addEventListener("message", (event) => event.source === frame.contentWindow && heard.push(event.data));
      document.body.replaceChildren(frame);
    },
    [source, sandbox],
  );
  const frame = page.frameLocator("iframe");
  /** Waits until the frame has dealt with `action`, and all that it posted has arrived. */
  const after = async (action, argument) => {
    await page.evaluate(action, argument);
    await page.waitForTimeout(200);
    await settled(frame);
    await page.waitForTimeout(200);
    return page.evaluate(() => heard.splice(0));
  };
  return {
    frame,
    opened: () => after(() => {}),
    go: (src) => after((src) => void (document.querySelector("iframe").src = src), src),
    send: (message) => after((message) => frames[0].postMessage({ type: "tailgauge:load", ...message }, "*"), message),
  };
}

const types = (messages) =>
  messages.map(({ type }) => type.replace("tailgauge:", "")).filter((type) => type !== "size");

test("the example embeds a sample, a CSV and posted data, and leaves saved work alone", async ({ page, site }) => {
  await visit(page, site.url);
  await upload(page, RATES);
  const own = await figure(page);

  await page.goto(`${site.url}embed-example.html`);
  const [sample, csv, sent] = [0, 1, 2].map((index) => page.locator("iframe").nth(index).contentFrame());
  await expect(sample.locator("canvas")).toBeVisible();
  await expect(sample.getByRole("tab")).toHaveCount(0);
  expect(await figure(csv, "value")).toBeCloseTo(100 * Number([...column(STOCKS, "AAPL").values()].at(-1)), 6);
  const hundred = await figure(sent);
  await expect(page.locator("output")).toHaveText(hundred.toFixed(2));
  await page.getByLabel("Shares held").fill("300");
  await expect(page.locator("output")).toHaveText((3 * hundred).toFixed(2));

  await visit(page, site.url);
  expect(await figure(page)).toBe(own);
});

test("another origin learns nothing from this site's files, however the frame comes by them", async ({
  page,
  site,
}) => {
  const other = await serve(site.root);
  site.answer = (path) => path in SECRETS && { status: 200, body: SECRETS[path] };
  const start = `${site.url}#embed=1&sample=stocks`;
  for (const name of [...Object.keys(SECRETS), "absent.csv"]) {
    const { opened, go, send } = await embed(page, other.url, start);
    expect(types(await opened())).toEqual(["ready", "result"]);
    const heard = [
      ...(await go(`${start}&tab=data&csv=${name}`)),
      ...(await go(`${site.url}#embed=1&tab=portfolio`)),
      ...(await send({ tab: "risk", settings: { method: "historical" } })),
      ...(await send({ holdings: { SECRET: 1 } })),
      ...(await send({ settings: { window: "none" } })),
    ];
    // The same for every file, present or not.
    expect(heard, name).toEqual([{ type: "tailgauge:size", height: 640 }]);

    const afterwards = await send({ sample: "stocks", tab: "risk" });
    expect(types(afterwards)).toEqual(["result"]);
    expect(JSON.stringify(afterwards)).not.toMatch(/SECRETNAME|987654/);
  }
  const { opened } = await embed(page, other.url, `${site.url}#embed=1&csv=private.csv`);
  expect(types(await opened())).toEqual(["ready"]);
  other.stop();
});

test("a page of the same origin hears results and errors from this site's files", async ({ page, site }) => {
  site.answer = (path) => path in SECRETS && { status: 200, body: SECRETS[path] };
  const { opened, go } = await embed(page, site.url, `${site.url}#embed=1&tab=data&csv=private.csv`);
  expect(types(await opened())).toEqual(["ready", "result"]);
  expect(await go(`${site.url}#embed=1&csv=broken.csv`)).toContainEqual({
    type: "tailgauge:error",
    message: expect.stringContaining("SECRETNAME"),
  });
});

test("in a sandboxed frame it says what it needs, and runs given that", async ({ page, site }) => {
  const source = `${site.url}#embed=1&sample=stocks`;
  const strict = await embed(page, site.url, source, "allow-scripts");
  await expect(strict.frame.getByRole("alert")).toContainText("Add allow-same-origin");
  expect(types(await strict.opened())).toEqual(["error"]);

  const expected = await figure((await embed(page, site.url, source, "allow-scripts allow-same-origin")).frame);
  site.root = join(site.root, "..");
  const single = await embed(page, `${site.url}site/`, source.replace("#", "tailgauge.html#"), "allow-scripts");
  expect(await figure(single.frame)).toBe(expected);
});
