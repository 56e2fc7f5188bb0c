// Builds the page into dist/, serves that, and builds again after each change.
import { spawn } from "node:child_process";
import { existsSync, readFileSync, statSync, watch } from "node:fs";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { parseArgs } from "node:util";

const SITE = "dist";
const SOURCES = ["src", "static", "style", "samples", "index.html"];
/** Editors write a file in several steps. */
const PAUSE_MS = 200;
/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
};

const { values: options } = parseArgs({
  options: {
    port: { type: "string", default: "8080" },
    address: { type: "string", default: "127.0.0.1" },
    release: { type: "boolean", default: false },
  },
});

/** @returns {Promise<boolean>} Whether it succeeded. */
const build = () =>
  new Promise((resolve) =>
    spawn(process.execPath, ["scripts/build.js", SITE, ...(options.release ? [] : ["--quick"])], {
      stdio: "inherit",
    }).on("exit", (status) => resolve(status === 0)),
  );

let builds = Promise.resolve();
let isDue = false;

function buildAgain() {
  if (isDue) return;
  isDue = true;
  builds = builds.then(async () => {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    isDue = false;
    if (await build()) console.log("tailgauge: built; reload the page");
  });
}

if (!(await build())) process.exit(1);
for (const source of SOURCES) watch(source, { recursive: statSync(source).isDirectory() }, buildAgain);

createServer((request, response) => {
  const path = normalize(new URL(request.url ?? "/", "http://host").pathname).replaceAll("%20", " ");
  const file = join(SITE, path.endsWith("/") ? `${path}index.html` : path);
  if (!existsSync(file) || !statSync(file).isFile()) return void response.writeHead(404).end("Not found");
  const headers = { "content-type": TYPES[extname(file)] ?? "application/octet-stream", "cache-control": "no-cache" };
  response.writeHead(200, headers).end(readFileSync(file));
}).listen(Number(options.port), options.address, () =>
  console.log(`tailgauge: serving at http://${options.address}:${options.port}`),
);
