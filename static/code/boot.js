// Runs before the first paint: sets the theme, checks the browser, and starts the page.
// It keeps to old syntax, so that a browser too old for the rest still gets the message.
(function () {
  "use strict";

  /** These bytes are a module with one SIMD instruction. */
  var SIMD_PROBE = [
    0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11,
  ];

  /** @type {string[]} */
  var missing = [];

  /** @param {string} message */
  function fail(message) {
    var loading = document.getElementById("loading");
    var line = document.getElementById("failure");
    var waiting = document.getElementById("waiting");
    if (!loading || !line || !waiting) return;
    loading.setAttribute("aria-busy", "false");
    loading.removeChild(waiting);
    line.className = "";
    line.textContent = message;
    if (parent !== window) parent.postMessage({ type: "tailgauge:error", message: message }, "*");
  }

  /** @param {string} cause */
  function failToLoad(cause) {
    // A sandbox makes the frame a stranger to its own site.
    var isSandboxed = self.origin === "null" && /^https?:$/.test(location.protocol);
    fail(
      isSandboxed
        ? "Tailgauge cannot load its engine in this sandboxed frame. Add allow-same-origin to the iframe's sandbox " +
            "attribute, or embed the single file, tailgauge.html, which needs only allow-scripts."
        : "Tailgauge could not be loaded (" +
            cause +
            "). Check the connection, then reload. If this lasts, the copy of the site is not whole.",
    );
  }

  function isSupported() {
    return (
      typeof WebAssembly === "object" &&
      typeof Worker === "function" &&
      typeof CompressionStream === "function" &&
      WebAssembly.validate(new Uint8Array(SIMD_PROBE))
    );
  }

  function start() {
    if (!isSupported()) {
      return fail(
        "This browser cannot run Tailgauge, which needs WebAssembly and Web Workers. " +
          "Use Chrome or Edge 111, Firefox 121, Safari 16.4 or later, with WebAssembly turned on.",
      );
    }
    if (missing.length) return failToLoad(missing.join(", ") + " did not arrive");
    var hasParts = typeof host === "object" && typeof store === "object" && typeof blobs === "object";
    if (!hasParts || typeof wasm_bindgen !== "function") {
      return failToLoad("part of its code is missing");
    }
    var loading = document.getElementById("loading");
    if (loading) loading.setAttribute("aria-busy", "true");
    host.start().catch(function (error) {
      failToLoad(error.message);
    });
  }

  var theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  try {
    theme = localStorage.getItem("tailgauge-theme") || theme;
  } catch (blocked) {
    // The system's theme will do.
  }
  document.documentElement.setAttribute("data-theme", theme);
  document.addEventListener(
    "error",
    function (event) {
      if (event.target instanceof HTMLScriptElement) missing.push(String(event.target.getAttribute("src")));
    },
    true,
  );
  document.addEventListener("DOMContentLoaded", start);
})();
