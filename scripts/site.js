// Finishes a compiled site: adds the static files, names the folder of code after its
// content so that a cache can never mix two versions, and tells the service worker what to keep.
import { createHash } from "node:crypto";
import { cpSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { licences } from "./licences.js";

/** @param {string} site Its folder `code` holds the compiled programs. */
export function finishSite(site) {
  cpSync("index.html", join(site, "index.html"));
  cpSync("style", join(site, "code"), { recursive: true });
  cpSync("static/root", site, { recursive: true });
  cpSync("static/code", join(site, "code"), { recursive: true });
  cpSync("static/workers/engine.js", join(site, "code/engine.js"));
  writeFileSync(join(site, "licences.txt"), licences());

  const files = readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((file) => statSync(join(site, file)).isFile())
    .map((file) => file.replaceAll(sep, "/"))
    .sort();
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(join(site, file)));
  const version = hash.digest("hex").slice(0, 12);

  /** @param {string} text */
  const versioned = (text) => text.replaceAll(/(?<="|"\.\/)code\//g, `code-${version}/`);

  for (const file of ["index.html", "code/host.js"]) {
    writeFileSync(join(site, file), versioned(readFileSync(join(site, file), "utf8")));
  }
  renameSync(join(site, "code"), join(site, `code-${version}`));

  // The samples are the host's to change, so they are no part of the version.
  cpSync("samples", join(site, "samples"), { recursive: true });

  const serviceWorker = readFileSync("static/workers/service-worker.js", "utf8")
    .replace('VERSION = ""', `VERSION = "${version}"`)
    .replace('FILES = [""]', `FILES = ${versioned(JSON.stringify(files))}`);
  writeFileSync(join(site, "service-worker.js"), serviceWorker);
}
