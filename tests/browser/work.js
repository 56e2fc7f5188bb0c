// What the tests of kept work share: some work to keep, the list of analyses, and the bare store.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { HISTORICAL, STOCKS, enter, expect, figure, file, historicalVar, settled, upload, visit } from "./support.js";

/** @typedef {import("./support.js").Page} Page */

export const FIXTURES = join(import.meta.dirname, "fixtures");
export const OWN = { AAPL: 7, XOM: -3 };

/** @param {Page} page */
export async function startOwnWork(page, url) {
  await visit(page, url);
  await upload(page, [file("mine.csv", readFileSync(STOCKS)), file("held.csv", "name,units\nAAPL,7\nXOM,-3")]);
  await enter(page, HISTORICAL);
  await expectOwnWork(page);
}

/** @param {Page} page */
export async function expectOwnWork(page, holdings = OWN) {
  expect(await figure(page)).toBeCloseTo(historicalVar(holdings), 6);
}

/** A saved analysis of `units` shares whose worst fall is 4, so that its VaR is four times that. */
export function savedAnalysis(units, fileName = "acme.csv") {
  const saved = JSON.parse(readFileSync(join(FIXTURES, "version-1.json"), "utf8"));
  saved.inputs.holdings[0].size.units = units;
  saved.files[0].text = saved.files[0].text.replaceAll(/\d+$/gm, "$&,1").replace("ACME", "ACME,OTHER");
  saved.files[0].name = fileName;
  return JSON.stringify(saved);
}

export const dataLink = (units, fileName) =>
  `#v=1&tab=risk&data=${deflateSync(savedAnalysis(units, fileName)).toString("base64url")}`;

/**
 * The names of the person's own analyses under "In use".
 * @param {Page} page
 */
export async function names(page) {
  await settled(page);
  const options = await page.getByLabel("In use").locator("option").allTextContents();
  return options.filter((name) => !/^(Sample: |Link: |Type in |New, empty)/.test(name));
}

/** @param {Page} page */
export async function openAnalysis(page, label) {
  await page.getByLabel("In use").selectOption({ label });
  await settled(page);
}

/** Follows a link in the open page, as a click on it would. */
export async function follow(page, fragment) {
  await page.evaluate(
    (hash) =>
      new Promise((resolve) => {
        addEventListener("popstate", () => setTimeout(resolve), { once: true });
        location.hash = hash;
      }),
    fragment,
  );
  await settled(page);
}

/**
 * Every entry of every database, by database, with files as `{text}`. It uses none of the page's code.
 * @param {Page} page
 */
export const dump = (page) =>
  page.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const all = {};
    for (const { name } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name));
      const table = database.transaction("work").objectStore("work");
      const [keys, values] = await Promise.all([done(table.getAllKeys()), done(table.getAll())]);
      database.close();
      for (const [at, value] of values.entries()) {
        const plain = typeof value === "string" ? value : { text: await new Blob([value]).text() };
        (all[name.replace(/ \/.*/, "")] ??= {})[keys[at]] = plain;
      }
    }
    return all;
  });

/**
 * Puts entries in the form of `dump` into the stores of the folder that `page` is in.
 * @param {Page} page
 */
export const plant = (page, databases) =>
  page.evaluate(async (databases) => {
    for (const [name, entries] of Object.entries(databases)) {
      const opening = indexedDB.open(`${name} ${location.pathname.replace(/[^/]*$/, "")}`, 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("work");
      await new Promise((resolve) => (opening.onsuccess = resolve));
      const transaction = opening.result.transaction("work", "readwrite");
      const bytes = (text) => (name === "tailgauge" ? new Blob([text]) : new TextEncoder().encode(text).buffer);
      for (const [key, value] of Object.entries(entries)) {
        transaction.objectStore("work").put(typeof value === "string" ? value : bytes(value.text), key);
      }
      await new Promise((resolve) => (transaction.oncomplete = resolve));
      opening.result.close();
    }
  }, databases);

/** A store as the page of that format left it. */
export const storeFixture = (version) =>
  JSON.parse(readFileSync(join(FIXTURES, `version-${version}-store.json`), "utf8"));

/** An init script: storage fails in the way that `localStorage.fault` names, for as long as it does. */
export function faultyStorage() {
  const failing = (owner, method, fault, name) => {
    const original = owner.prototype[method];
    owner.prototype[method] = function (...given) {
      if (localStorage.fault === fault) throw new DOMException(`Storage is ${fault}`, name);
      return original.apply(this, given);
    };
  };
  failing(IDBFactory, "open", "blocked", "SecurityError");
  failing(IDBObjectStore, "put", "full", "QuotaExceededError");
  for (const method of ["getAll", "openCursor"]) failing(IDBObjectStore, method, "unreadable", "UnknownError");
}

/** @param {Page} page */
export const setFault = (page, fault) => page.evaluate((fault) => (localStorage.fault = fault), fault);
