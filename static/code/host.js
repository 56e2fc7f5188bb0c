// The browser's services as promises, for src/bin/app/host.rs: assets, workers and downloads.
"use strict";

var host = (() => {
  const START_TIMEOUT_MS = 30_000;
  const LARGEST_LINKED_BYTES = 256 << 20;
  const SAMPLES = "samples/samples.json";
  const UNPACKER = "code/unpacker_bg.wasm";

  /** The single file carries its assets in script elements, gzipped. */
  const isSingleFile = document.querySelector("script[data-asset]") !== null;

  /** @param {string} base64 */
  function fromBase64(base64) {
    const binary = atob(base64);
    const bytes = new Uint8Array(binary.length);
    for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
    return new Blob([bytes]);
  }

  /** @param {string} path */
  async function asset(path) {
    const inlined = document.querySelector(`script[data-asset="${CSS.escape(path)}"]`);
    if (inlined) {
      const stream = fromBase64(inlined.textContent).stream();
      return new Response(stream.pipeThrough(new DecompressionStream("gzip")));
    }
    const response = await fetch(path);
    if (!response.ok) throw new Error(`${path} gave status ${response.status}`);
    return response;
  }

  /** @param {string} path */
  const fetchBlob = async (path) => (await asset(path)).blob();

  /** @param {string} path */
  async function compile(path) {
    const response = await asset(path);
    // Not every static host knows this type, and streaming insists on it.
    return response.headers.get("content-type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer());
  }

  async function workerScript() {
    const paths = ["code/engine.js", "code/worker.js", "code/unpacker.js"];
    const [body, ...bindings] = await Promise.all(paths.map(text));
    const makers = ["newEngine", "newUnpacker"].map(
      (name, index) => `function ${name}() {${bindings[index]}; return wasm_bindgen; }`,
    );
    return URL.createObjectURL(new Blob([[body, ...makers].join(";\n")], { type: "text/javascript" }));
  }

  /** @type {Promise<Blob | undefined> | undefined} */
  let unpackerBytes;
  /** @type {Promise<WebAssembly.Module | undefined> | undefined} */
  let unpackerModule;

  /** Fetches the unpacker, which the first answer does not need. A failure gives nothing, and is tried again. */
  const fetchUnpacker = () => (unpackerBytes ??= fetchBlob(UNPACKER).catch(() => (unpackerBytes = undefined)));

  /** Compiles the unpacker. That takes five times its size in memory, so it waits for a file that needs it. */
  const compileUnpacker = () =>
    (unpackerModule ??= fetchUnpacker()
      .then(async (blob) => WebAssembly.compile(await (blob ?? (await fetchBlob(UNPACKER))).arrayBuffer()))
      .catch(() => (unpackerBytes = unpackerModule = undefined)));

  /**
   * The engine is fetched and compiled once, so that workers start quickly and without the network.
   * @type {{url: Promise<string>, module: Promise<WebAssembly.Module>}}
   */
  let engineCode;

  /** This worker answers calls in order. Once it has failed or been stopped, every call is rejected. */
  class EngineWorker {
    isAlive = true;
    /** @type {Worker | undefined} */
    #worker;
    /** @type {{resolve: (reply: any) => void, reject: (reason: Error) => void}[]} */
    #waiting = [];
    #started = this.#start().catch(() => this.stop());

    async #start() {
      const [url, module] = await Promise.all([engineCode.url, engineCode.module]);
      if (!this.isAlive) return;
      const worker = (this.#worker = new Worker(url));
      const stop = () => this.stop();
      worker.onmessage = ({ data }) => this.#waiting.shift()?.resolve(data);
      worker.onerror = worker.onmessageerror = stop;
      const timeout = setTimeout(stop, START_TIMEOUT_MS);
      const lock = await this.#send({ module }).finally(() => clearTimeout(timeout));
      // A worker that the browser ends sends no event, but it lets go of its lock.
      if (lock) navigator.locks.request(lock, stop);
    }

    /**
     * @param {unknown} message
     * @param {ArrayBuffer[]} [transfer]
     */
    #send(message, transfer = []) {
      return new Promise((resolve, reject) => {
        if (!this.isAlive) return reject(new Error("The worker has stopped."));
        this.#waiting.push({ resolve, reject });
        this.#worker?.postMessage(message, transfer);
      });
    }

    /**
     * @param {Uint8Array} request
     * @param {Blob[]} attachments
     * @returns {Promise<Uint8Array[]>} The reply, then its attachments.
     */
    async call(request, attachments) {
      await this.#started;
      // In WebKit, a worker of a page on disk cannot read a blob.
      const ask = async (/** @type {WebAssembly.Module | undefined} */ module) => {
        for (const [index, blob] of attachments.entries()) {
          await blobs.forEachPiece(blob, (piece, offset) =>
            this.#send({ index, size: blob.size, offset, piece }, [piece.buffer]),
          );
        }
        return this.#send({ request, count: attachments.length, module });
      };
      const { reply, wantsUnpacker } = await ask(undefined);
      const module = wantsUnpacker && (await compileUnpacker());
      return module ? (await ask(module)).reply : reply;
    }

    stop() {
      this.isAlive = false;
      this.#worker?.terminate();
      for (const { reject } of this.#waiting.splice(0)) reject(new Error("The worker has stopped."));
    }
  }

  /**
   * What the page asks for first is begun while its code is still on the way.
   * @type {{workers: EngineWorker[], texts: Map<string, Promise<string>>}}
   */
  const early = { workers: [], texts: new Map() };
  let isKeptOffline = false;

  /** @param {string} path */
  const text = async (path) => (await asset(path)).text();

  return {
    async start() {
      engineCode = { url: workerScript(), module: compile("code/worker_bg.wasm") };
      early.workers.push(new EngineWorker());
      early.texts.set(SAMPLES, text(SAMPLES));
      early.texts.get(SAMPLES)?.catch(() => "reported when it is asked for");
      if (!location.hash.includes("embed")) store.wake();
      const [module] = await Promise.all([compile("code/app_bg.wasm"), engineCode.url, engineCode.module]);
      await wasm_bindgen({ module_or_path: module });
    },

    startWorker: () => early.workers.pop() ?? new EngineWorker(),

    isSingleFile: () => isSingleFile,

    fetchBlob,

    /** @param {string} path */
    fetchText(path) {
      const fetched = early.texts.get(path) ?? text(path);
      early.texts.delete(path);
      return fetched;
    },

    /** Fetches, once and after a pause, what the first result did not need. */
    keepOffline() {
      if (isKeptOffline) return;
      isKeptOffline = true;
      setTimeout(async () => {
        fetchUnpacker();
        try {
          if (!isSingleFile) await navigator.serviceWorker.register("service-worker.js");
        } catch {
          // Without a service worker the page still runs; it only needs the network to load.
        }
      }, 1000);
    },

    decimalMark() {
      try {
        return new Intl.NumberFormat(navigator.language).format(1.5).replaceAll(/\d/g, "");
      } catch {
        // A system with no language set has one such as "C", which is no valid tag.
        return ".";
      }
    },

    /** @param {number} milliseconds */
    localTime: (milliseconds) =>
      new Date(milliseconds).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" }),

    /** @param {string} theme Empty to follow the system again. */
    keepTheme(theme) {
      try {
        if (theme) localStorage.setItem("tailgauge-theme", theme);
        else localStorage.removeItem("tailgauge-theme");
      } catch {
        // The choice then lasts for this visit.
      }
    },

    /**
     * @param {string} name
     * @param {Blob} blob
     * @param {string} type
     */
    download(name, blob, type) {
      const href = URL.createObjectURL(new Blob([blob], { type }));
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    },

    /** @param {string} id */
    reveal(id) {
      const section = document.querySelector(`[data-section="${CSS.escape(id)}"]`);
      if (!(section instanceof HTMLElement)) return;
      section.querySelector(":scope.folded > details")?.setAttribute("open", "");
      section.tabIndex = -1;
      section.focus({ preventScroll: true });
      // A fold is filled a moment after it opens, and only then is there room to scroll.
      setTimeout(() => section.scrollIntoView(), 50);
    },

    /** @param {string} text */
    copy: async (text) => navigator.clipboard.writeText(text),

    styleText: () =>
      [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules].map((rule) => rule.cssText)).join("\n"),

    /** @param {Blob} blob */
    async deflate(blob) {
      const stream = blob.stream().pipeThrough(new CompressionStream("deflate"));
      return new Uint8Array(await new Response(stream).arrayBuffer());
    },

    /** @param {Blob} blob */
    inflate(blob) {
      let length = 0;
      const limit = new TransformStream({
        transform(chunk, controller) {
          length += chunk.length;
          if (length > LARGEST_LINKED_BYTES) throw new Error("it is too large");
          controller.enqueue(chunk);
        },
      });
      return new Response(blob.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit)).blob();
    },
  };
})();
