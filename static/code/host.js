// The browser's services as promises, for src/bin/app/host.rs: assets, workers, storage and downloads.
"use strict";

var host = (() => {
  const START_TIMEOUT_MS = 30_000;
  const LARGEST_LINKED_BYTES = 256 << 20;

  /** The single file carries its assets in script elements, gzipped. */
  const isSingleFile = document.querySelector("script[data-asset]") !== null;

  /** @param {string} base64 */
  function fromBase64(base64) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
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
  async function compile(path) {
    const response = await asset(path);
    // Not every static host knows this type, and streaming insists on it.
    return response.headers.get("content-type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer());
  }

  async function workerScript() {
    const paths = ["code/unpacker.js", "code/worker.js", "code/engine.js"];
    const [unpacker, ...parts] = await Promise.all(paths.map(async (path) => (await asset(path)).text()));
    const script = [...parts, `function newUnpacker() {${unpacker}; return wasm_bindgen; }`].join(";\n");
    return URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  }

  /** @type {Promise<WebAssembly.Module | undefined> | undefined} */
  let unpackerCode;

  /** Gives nothing if it cannot be fetched, and tries again the next time. */
  const loadUnpacker = () =>
    (unpackerCode ??= compile("code/unpacker_bg.wasm").catch(() => (unpackerCode = undefined)));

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
    #started = this.#start().catch(() => this.stop());

    async #start() {
      const url = await engineCode.url;
      if (!this.isAlive) return;
      this.#worker = new Worker(url);
      this.#worker.onmessage = ({ data }) => this.#waiting.shift()?.resolve(data);
      this.#worker.onerror = this.#worker.onmessageerror = () => this.stop();
      const module = await engineCode.module;
      const timeout = setTimeout(() => this.stop(), START_TIMEOUT_MS);
      const lock = await this.#send(module).finally(() => clearTimeout(timeout));
      // A worker that the browser ends sends no event, but it lets go of its lock.
      if (lock) navigator.locks.request(lock, () => this.stop());
    }

    /** @param {unknown} message */
    #send(message) {
      return new Promise((resolve, reject) => {
        if (!this.isAlive) return reject(new Error("The worker has stopped."));
        this.#waiting.push({ resolve, reject });
        this.#worker?.postMessage(message);
      });
    }

    /**
     * @param {Uint8Array} request
     * @param {Blob[]} blobs
     * @returns {Promise<Uint8Array[]>} The reply, then its attachments.
     */
    async call(request, blobs) {
      await this.#started;
      const { reply, wantsUnpacker } = await this.#send({ request, blobs });
      const module = wantsUnpacker && (await loadUnpacker());
      return module ? (await this.#send({ request, blobs, module })).reply : reply;
    }

    stop() {
      this.isAlive = false;
      this.#worker?.terminate();
      for (const { reject } of this.#waiting.splice(0)) reject(new Error("The worker has stopped."));
    }
  }

  /**
   * Runs one transaction. Copies of the page in different folders keep their work apart.
   * @param {IDBTransactionMode} mode
   * @param {(store: IDBObjectStore) => void} use
   */
  async function transact(mode, use) {
    const opening = indexedDB.open(`tailgauge ${location.pathname.replace(/[^/]*$/, "")}`, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("work");
    await new Promise((resolve, reject) => {
      opening.onsuccess = resolve;
      opening.onerror = () => reject(opening.error);
    });
    try {
      await new Promise((resolve, reject) => {
        const transaction = opening.result.transaction("work", mode);
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error ?? new Error("the storage refused"));
        use(transaction.objectStore("work"));
      });
    } finally {
      opening.result.close();
    }
  }

  /** @returns {Promise<Map<IDBValidKey, unknown>>} */
  async function readStore() {
    const stored = new Map();
    await transact("readonly", (store) => {
      const request = store.openCursor();
      request.onsuccess = () => {
        if (!request.result) return;
        stored.set(request.result.key, request.result.value);
        request.result.continue();
      };
    });
    return stored;
  }

  /**
   * What the page asks for first, begun while its code is still on the way.
   * @type {{workers: EngineWorker[], stored?: ReturnType<typeof readStore>}}
   */
  const early = { workers: [] };

  return {
    async start() {
      engineCode = { url: workerScript(), module: compile("code/worker_bg.wasm") };
      early.workers.push(new EngineWorker());
      if (!location.hash.includes("embed")) (early.stored = readStore()).catch(() => "reported on restore");
      const [module] = await Promise.all([compile("code/app_bg.wasm"), engineCode.url, engineCode.module]);
      await wasm_bindgen({ module_or_path: module });
    },

    startWorker: () => early.workers.pop() ?? new EngineWorker(),

    /** @param {string} path */
    fetchBlob: async (path) => (await asset(path)).blob(),

    /**
     * A copy in memory, as a picked file can no longer be read once it changes on disk.
     * @param {Blob} blob
     */
    snapshot: (blob) => new Response(blob.stream()).blob(),

    /** Fetches what the first result did not need. */
    keepOffline() {
      loadUnpacker();
      // Without a service worker the page still runs; it only needs the network to load.
      if (!isSingleFile) navigator.serviceWorker?.register("service-worker.js").catch(() => {});
    },

    restore() {
      const stored = early.stored ?? readStore();
      early.stored = undefined;
      return stored;
    },

    /**
     * Makes the store hold these entries alone. A blob never changes under its key, so it is written once.
     * @param {Map<IDBValidKey, unknown>} entries
     */
    store: (entries) =>
      transact("readwrite", (store) => {
        const request = store.getAllKeys();
        request.onsuccess = () => {
          try {
            for (const key of request.result) if (!entries.has(key)) store.delete(key);
            for (const [key, value] of entries) {
              if (!(value instanceof Blob && request.result.includes(key))) store.put(value, key);
            }
          } catch {
            store.transaction.abort();
          }
        };
      }),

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
