// Keeps one whole version of the site for use offline. scripts/site.js fills in the next two lines.
const VERSION = "";
const FILES = [""];

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const SCOPE = worker.registration.scope;
const PREFIX = `tailgauge ${SCOPE} `;
const CACHE = PREFIX + VERSION;
const PATIENCE_MS = 3000;
const PAGE = "index.html";
/** A host may change the samples without a new version, so they are no part of FILES. */
const SAMPLES = "samples/";
const SAMPLE_LIST = `${SAMPLES}samples.json`;

worker.addEventListener("install", (event) => event.waitUntil(fill().then(() => worker.skipWaiting())));

// An open page of the old version holds all its code in memory, so its cache can go.
worker.addEventListener("activate", (event) => {
  const removeOld = async () => {
    const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
    await Promise.all(old.map((name) => caches.delete(name)));
    await worker.clients.claim();
  };
  event.waitUntil(removeOld());
});

worker.addEventListener("fetch", (event) => {
  const url = new URL(event.request.url);
  const path = (url.origin + url.pathname).replace(SCOPE, "") || PAGE;
  if (event.request.method !== "GET" || !(FILES.includes(path) || path.startsWith(SAMPLES))) return;
  const response = respond(event.request, path);
  event.respondWith(response);
  // A browser, or another page of the site, may have deleted the cache.
  if (path === PAGE) event.waitUntil(response.then(fill).catch(() => "tried again at the next visit"));
});

/**
 * Returns a copy that bears no trace of a redirect, which a browser would refuse for a page.
 * @param {Response} response
 */
const copy = async (response) => new Response(await response.blob(), response);

/** @param {string} path */
async function download(path) {
  const get = (/** @type {string} */ address) => fetch(address, { cache: "no-cache" });
  // Some hosts know the page by its name alone, and some by its folder alone.
  const response = await get(path).then((named) => (named.ok || path !== PAGE ? named : get("./")));
  if (!response.ok) throw new Error(`${path} gave status ${response.status}`);
  const isOther = path === PAGE && !(await response.clone().text()).includes(VERSION);
  if (isOther) throw new Error("The host has another version.");
  return copy(response);
}

/** Fetches whatever the cache lacks. The page comes first, as it shows that the host has this version. */
async function fill() {
  const cache = await caches.open(CACHE);
  const keep = async (/** @type {string} */ path) => (await cache.match(path)) ?? cache.put(path, await download(path));
  await keep(PAGE);
  await Promise.all(FILES.map(keep));
  try {
    await keep(SAMPLE_LIST);
    /** @type {{files: string[]}[]} */
    const samples = await (await cache.match(SAMPLE_LIST))?.json();
    await Promise.allSettled(samples.flatMap(({ files }) => files).map((file) => keep(SAMPLES + file)));
  } catch {
    // The page works offline without its samples, and reports a broken list itself.
  }
}

/**
 * Answers a request from the cache or from the host.
 * Code is named after its content, so the kept copy is always right. For anything else the host has
 * the last word, be that a new version, a redirect or a refusal, unless it is down or slow.
 * @param {Request} request
 * @param {string} path
 */
async function respond(request, path) {
  const kept = await caches.match(path, { cacheName: CACHE }).catch(() => undefined);
  if (kept && path.includes(VERSION)) return kept;
  const fresh = fetch(request, { cache: "no-cache" }).then(async (response) => {
    if (!response.ok || response.redirected) return response;
    const whole = await copy(response);
    if (path.startsWith(SAMPLES))
      await caches
        .open(CACHE)
        .then((cache) => cache.put(path, whole.clone()))
        .catch(() => {});
    return whole;
  });
  if (!kept) return fresh;
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(() => resolve(kept), PATIENCE_MS));
  return Promise.race([
    late,
    fresh.then(
      (response) => (response.status >= 500 ? kept : response),
      () => kept,
    ),
  ]);
}
