// The browser's services as promises, for src/bin/app/host.rs: assets, workers and downloads.
"use strict";

var host = (() => {
  const START_TIMEOUT_MS = 30_000;
  const LARGEST_LINKED_BYTES = 256 << 20;
  const SAMPLES = "samples/samples.json";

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
    const paths = ["code/engine.js", "code/first.js", "code/worker.js", "code/unpacker.js"];
    const [body, ...bindings] = await Promise.all(paths.map(text));
    const makers = ["newFirstEngine", "newWholeEngine", "newUnpacker"].map(
      (name, index) => `function ${name}() {${bindings[index]}; return wasm_bindgen; }`,
    );
    return URL.createObjectURL(new Blob([[body, ...makers].join(";\n")], { type: "text/javascript" }));
  }

  /**
   * Code that the first answer does not need. It is compiled only when wanted, as that takes five times its size in
   * memory. Both steps give nothing if it cannot be fetched, and try again the next time.
   * @param {string} path
   */
  function onDemand(path) {
    /** @type {Promise<Blob | undefined> | undefined} */
    let fetching;
    /** @type {Promise<WebAssembly.Module | undefined> | undefined} */
    let loading;
    const code = {
      /** @type {WebAssembly.Module | undefined} */
      module: undefined,
      fetch: () => (fetching ??= fetchBlob(path).catch(() => (fetching = undefined))),
      load: () =>
        (loading ??= code
          .fetch()
          .then(async (blob) => WebAssembly.compile(await (blob ?? (await fetchBlob(path))).arrayBuffer()))
          .then(
            (module) => (code.module = module),
            () => (fetching = loading = undefined),
          )),
    };
    return code;
  }

  const unpacker = onDemand("code/unpacker_bg.wasm");
  const wholeEngine = onDemand("code/worker_bg.wasm");

  /**
   * Fetched and compiled once, so that workers start quickly and without the network.
   * @type {{url: Promise<string>, module: Promise<WebAssembly.Module>}}
   */
  let engineCode;

  /** A worker that answers calls in order. Once it has failed or been stopped, every call is rejected. */
  class EngineWorker {
    isAlive = true;
    /** @type {Worker | undefined} */
    #worker;
    /** @type {{resolve: (reply: any) => void, reject: (reason: Error) => void}[]} */
    #waiting = [];
    #isWhole = false;
    #started = this.#start().catch(() => this.stop());

    /** On the best engine at hand. A worker that ran before ends, which frees its memory at once. */
    async #start() {
      const [url, first] = await Promise.all([engineCode.url, engineCode.module]);
      if (!this.isAlive) return;
      this.#worker?.terminate();
      const worker = (this.#worker = new Worker(url));
      const stop = () => void (worker === this.#worker && this.stop());
      worker.onmessage = ({ data }) => this.#waiting.shift()?.resolve(data);
      worker.onerror = worker.onmessageerror = stop;
      this.#isWhole = wholeEngine.module !== undefined;
      const timeout = setTimeout(stop, START_TIMEOUT_MS);
      const engine = { module: wholeEngine.module ?? first, isWhole: this.#isWhole };
      const lock = await this.#send(engine).finally(() => clearTimeout(timeout));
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
     * @returns {Promise<Uint8Array[]>} The reply, then its attachments. Nothing at all means that the engine has
     * been exchanged, and has no files.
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
      const isOutdone = wholeEngine.module && !this.#isWhole;
      const { reply, wantsUnpacker, wantsWhole } = isOutdone ? { wantsWhole: true } : await ask(undefined);
      if (wantsWhole) {
        await wholeEngine.load();
        await this.#start().catch(() => this.stop());
        return [];
      }
      const module = wantsUnpacker && (await unpacker.load());
      return module ? (await ask(module)).reply : reply;
    }

    stop() {
      this.isAlive = false;
      this.#worker?.terminate();
      for (const { reject } of this.#waiting.splice(0)) reject(new Error("The worker has stopped."));
    }
  }

  /**
   * What the page asks for first, begun while its code is still on the way.
   * @type {{workers: EngineWorker[], texts: Map<string, Promise<string>>}}
   */
  const early = { workers: [], texts: new Map() };
  let isKeptOffline = false;

  /** @param {string} path */
  const text = async (path) => (await asset(path)).text();

  return {
    async start() {
      engineCode = { url: workerScript(), module: compile("code/first_bg.wasm") };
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
        wholeEngine.fetch();
        unpacker.fetch();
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
