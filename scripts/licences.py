"""Prints the licence notices that cargo-bundle-licenses finds for the page's crates. scripts/licences runs it."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

PAGE = "--locked --no-default-features --features page"
TARGET = "wasm32-unknown-unknown"
# These files have names that cargo-bundle-licenses does not look for.
OTHER_FILES = {("encoding_rs", "BSD-3-Clause"): "LICENSE-WHATWG"}
PLACEHOLDER = re.compile(r"copyright.*[<\[{](year|yyyy|name|copyright)", re.IGNORECASE)
APACHE_END = "END OF TERMS AND CONDITIONS"


def cargo(arguments: str) -> str:
    done = subprocess.run(["cargo", *arguments.split()], capture_output=True, encoding="utf-8", check=False)
    return done.stdout if done.returncode == 0 else sys.exit(done.stderr)


def read(path: str | Path) -> str:
    return Path(path).read_text(encoding="utf-8")


def authors(package: dict[str, Any]) -> str:
    return ", ".join(re.sub(r"\s*<.*>", "", author) for author in package["authors"])


def mit(holder: str) -> str:
    """Returns Tailgauge's own MIT licence, with another holder."""
    return re.sub(r"(?m)^Copyright .*", lambda _: f"Copyright (c) {holder}", read("LICENSE"))


def apache_terms(text: str) -> str:
    """Cuts off the Apache licence's appendix, which is a form for authors to fill in."""
    return "".join(text.partition(APACHE_END)[:2])


def notice(package: dict[str, Any], licence: str, found: str, apache: str) -> str:
    """Returns the package's own text of a licence or, if it has none, a standard text."""
    if file := OTHER_FILES.get((package["name"], licence)):
        return read(Path(package["manifest_path"]).with_name(file))
    # A single line is the tool's "NOT FOUND", or a link that was packaged as text.
    if "\n" in found.strip():
        return apache_terms(found) if PLACEHOLDER.search(found) else found
    if licence == "MIT" and package["authors"]:
        return mit(authors(package))
    if "Apache-2.0" in package["license"] and "AND" not in package["license"]:
        return apache_terms(apache)
    sys.exit(f"{package['name']} has no text of {licence}. Name its file in OTHER_FILES, in {__file__}.")


def main() -> None:
    # The tool lists the crates of every platform, and those of macros, which the page does not hold.
    tree = cargo(f"tree {PAGE} --target {TARGET} --edges normal,no-proc-macro --prefix none")
    shipped = set(re.findall(r"(?m)^(\S+) v(\S+)", tree))
    packages = json.loads(cargo(f"metadata {PAGE} --format-version 1"))["packages"]
    bundle = json.loads(cargo("bundle-licenses --format json --features page --prefer MIT"))["third_party_libraries"]
    found = {(crate["package_name"], crate["package_version"]): crate["licenses"] for crate in bundle}
    apache = next(one["text"] for licences in found.values() for one in licences if APACHE_END in one["text"])

    notices = [
        ("Tailgauge", read("LICENSE")),
        ("The Rust standard library (MIT OR Apache-2.0)", mit("The Rust Project Developers")),
        ("The example prices of skfolio, where the site has them", read("samples/LICENSE-skfolio")),
    ]
    for package in sorted(packages, key=lambda package: (package["name"], package["version"])):
        if (key := (package["name"], package["version"])) in shipped and package["source"]:
            title = f"{' '.join(key)} ({package['license']}), by {authors(package)}".removesuffix(", by ")
            notices += [(title, notice(package, one["license"], one["text"], apache)) for one in found[key]]

    # Notices that differ only in their spacing are printed once.
    groups = defaultdict(list)
    for title, text in notices:
        if PLACEHOLDER.search(text):
            sys.exit(f"The notice of {title} names no copyright holder.")
        groups["".join(text.split())].append((title, text))
    # The mark tells a browser that the text is UTF-8 where the host does not.
    lines = ["\ufeffLicences of Tailgauge and of the software in it."]
    for group in groups.values():
        titles, texts = zip(*group, strict=True)
        lines += ["", "=" * 78, *titles, "=" * 78, "", *texts[0].strip().splitlines()]
    sys.stdout.buffer.write("\n".join(lines).encode())


if __name__ == "__main__":
    main()
