// A plain static server, with the site in a sub-folder and no header but the content type.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const FOLDER = "/tools/risk/";
/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".txt": "text/plain",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".wasm": "application/wasm",
};

/** @typedef {{status: number, headers?: Record<string, string>, body?: string}} Answer */

/** @param {string} root The folder to serve, which a test may change through the result. */
export async function serve(root) {
  const server = createServer(async (request, response) => {
    const asked = new URL(request.url ?? "", "http://localhost").pathname;
    const path = decodeURIComponent(asked).replace(/\/$/, "/index.html");
    const special = site.answer(asked.replace(FOLDER, ""));
    if (special) return void response.writeHead(special.status, special.headers).end(special.body ?? "");
    const body =
      path.startsWith(FOLDER) && (await readFile(join(site.root, path.slice(FOLDER.length))).catch(() => null));
    response.writeHead(body ? 200 : 404, {
      "content-type": TYPES[extname(path)] ?? "application/octet-stream",
      ...site.headers,
    });
    response.end(body || "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(null)));
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const site = {
    root,
    /** @type {(path: string) => Answer | false | undefined} Lets a test play a host with rules of its own. */
    answer: () => undefined,
    /** @type {Record<string, string>} */
    headers: {},
    url: `http://127.0.0.1:${port}${FOLDER}`,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
  return site;
}
