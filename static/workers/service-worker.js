// Keeps one whole version of the site for use offline. scripts/site.js fills in the next two lines.
const VERSION = "";
const FILES = [""];

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const PREFIX = `tailgauge ${worker.registration.scope} `;
const CACHE = PREFIX + VERSION;
const PATIENCE_MS = 3000;

worker.addEventListener("install", (event) => {
  const requests = FILES.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll(requests))
      .then(() => worker.skipWaiting()),
  );
});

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
  const path = (url.origin + url.pathname).replace(worker.registration.scope, "").replace(/^(index\.html)?$/, "./");
  if (event.request.method === "GET" && FILES.includes(path)) event.respondWith(respond(event.request, path));
});

/**
 * Code is named after its content, so the kept copy is always right. Anything else comes from the
 * network if that answers in time, which is how a new version arrives.
 * @param {Request} request
 * @param {string} path
 */
async function respond(request, path) {
  const kept = await caches.match(path, { cacheName: CACHE });
  if (!kept) return fetch(request);
  if (path.includes(VERSION)) return kept;
  const fresh = await fetch(path, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE_MS) })
    .then(async (response) => (response.ok ? new Response(await response.blob(), response) : null))
    .catch(() => null);
  return fresh ?? kept;
}
