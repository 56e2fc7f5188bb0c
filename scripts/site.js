// Trunk's hook, which finishes the site: it names the folder of code after its content, so that a cache can never
// mix two versions, and tells the service worker what to keep. It must run without any package from npm.
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";

const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("Trunk runs this script. Use trunk build or trunk serve.");

// The samples are the host's to change, so they are no part of the version.
const files = readdirSync(site, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll(sep, "/"))
  .filter((file) => statSync(join(site, file)).isFile() && !file.startsWith("samples/"))
  .sort();
const hash = createHash("sha256");
for (const file of files) hash.update(file).update(readFileSync(join(site, file)));
const version = hash.digest("hex").slice(0, 12);

/** @param {string} text */
const versioned = (text) => text.replaceAll(/"(\.\/)?code\//g, `"code-${version}/`);

for (const file of ["index.html", "code/host.js"]) {
  writeFileSync(join(site, file), versioned(readFileSync(join(site, file), "utf8")));
}
renameSync(join(site, "code"), join(site, `code-${version}`));

const serviceWorker = readFileSync("static/workers/service-worker.js", "utf8")
  .replace('VERSION = ""', `VERSION = "${version}"`)
  .replace('FILES = [""]', `FILES = ${versioned(JSON.stringify(files))}`);
writeFileSync(join(site, "service-worker.js"), serviceWorker);
