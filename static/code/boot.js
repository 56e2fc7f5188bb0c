// Runs before the first paint: sets the theme, checks the browser, and starts the page.
// It keeps to old syntax, so that a browser too old for the rest still gets the message.
(function () {
  "use strict";

  /** A module with one SIMD instruction. */
  var SIMD_PROBE = [
    0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11,
  ];

  /** @param {string} message */
  function fail(message) {
    var loading = document.getElementById("loading");
    var line = loading && loading.querySelector("p");
    if (!loading || !line) return;
    loading.setAttribute("aria-busy", "false");
    line.setAttribute("role", "alert");
    line.textContent = message;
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
    Promise.resolve()
      .then(function () {
        return host.start();
      })
      .catch(function (error) {
        fail("Tailgauge could not be loaded (" + error.message + "). Check the connection, then reload.");
      });
  }

  var theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  try {
    theme = localStorage.getItem("tailgauge-theme") || theme;
  } catch (blocked) {
    // The system's theme will do.
  }
  document.documentElement.setAttribute("data-theme", theme);
  document.addEventListener("DOMContentLoaded", start);
})();
