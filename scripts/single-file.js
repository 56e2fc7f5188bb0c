// Folds a built site into one HTML file that runs from file://. Usage: single-file.js SITE OUTPUT
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

const [site, output] = process.argv.slice(2);
/** @param {string} path */
const read = (path) => readFileSync(join(site, path));
/** @param {string} text */
const allow = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/**
 * A browser reads every line end as a line feed before it checks a hash, so a checkout with CRLF must too.
 * @param {string} path
 */
const readText = (path) => read(path).toString().replaceAll(/\r\n?/g, "\n");

const index = readText("index.html");
const SCRIPT = /<script src="([^"]+)"[^>]*><\/script>/g;
const STYLE = /<link rel="stylesheet" href="([^"]+)"[^>]*>/g;
const [boot, ...scripts] = [...index.matchAll(SCRIPT)].map(([, path]) => readText(path));
const style = [...index.matchAll(STYLE)].map(([, path]) => readText(path)).join("\n");

const code = readdirSync(site).find((name) => name.startsWith("code-"));
/** @type {{files: string[]}[]} */
const samples = JSON.parse(readText("samples/samples.json").replace(/^\ufeff/, ""));
const assets = [
  ...["app_bg.wasm", "engine.js", "worker.js", "worker_bg.wasm", "unpacker.js", "unpacker_bg.wasm"].map(
    (name) => `${code}/${name}`,
  ),
  ...new Set(["samples.json", ...samples.flatMap(({ files }) => files)].map((name) => `samples/${name}`)),
  "licences.txt",
].map((path) => {
  const packed = gzipSync(read(path), { level: 9 }).toString("base64");
  return `<script type="text/plain" data-asset="${path.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}">${packed}</script>`;
});

const policy = [
  "default-src 'none'",
  `script-src ${[boot, ...scripts].map(allow).join(" ")} 'wasm-unsafe-eval'`,
  `style-src ${allow(style)}`,
  "worker-src blob:; img-src data: blob:; base-uri 'none'; form-action 'none'",
].join("; ");

// Functions as replacements, as "$" in a replacement string has a meaning.
const page = index
  .replaceAll(SCRIPT, "")
  .replaceAll(STYLE, "")
  .replace(/<link rel="manifest"[^>]*>/, "")
  .replace(/content="default-src[^"]*"/, () => `content="${policy}"`)
  .replace('href="icon.svg"', () => `href="data:image/svg+xml;base64,${read("icon.svg").toString("base64")}"`)
  .replace("</head>", () => `<style>${style}</style><script>${boot}</script></head>`)
  .replace("</body>", () => `${[...assets, ...scripts.map((text) => `<script>${text}</script>`)].join("\n")}</body>`);
writeFileSync(output, page);
