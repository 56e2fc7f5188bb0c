// IndexedDB as promises, for src/bin/app/storage/, which decides what is read and written.
"use strict";

var store = (() => {
  /** Safari may never answer the first request to open a database. */
  const OPEN_TIMEOUT_MS = 4_000;
  const TRANSACTION_TIMEOUT_MS = 60_000;
  const TABLE = "work";
  const LARGE_BYTES = 4 << 20;
  /** Copies of the page in different folders keep their work apart. */
  const FOLDER = location.pathname.replace(/[^/]*$/, "");

  /**
   * Opens the database at whatever version it has. Gives nothing if it is absent and may not be made.
   * @param {string} name
   * @param {boolean} mayCreate
   * @returns {Promise<IDBDatabase | undefined>}
   */
  function connect(name, mayCreate) {
    return new Promise((resolve, reject) => {
      const opening = indexedDB.open(`${name} ${FOLDER}`);
      let [isAbsent, isLate] = [false, false];
      setTimeout(() => {
        isLate = true;
        reject(new Error("the storage did not answer"));
      }, OPEN_TIMEOUT_MS);
      opening.onupgradeneeded = () => {
        isAbsent = !mayCreate;
        if (mayCreate) opening.result.createObjectStore(TABLE);
        else opening.transaction?.abort();
      };
      opening.onsuccess = () => (isLate ? opening.result.close() : resolve(opening.result));
      opening.onerror = (event) => {
        event.preventDefault();
        if (isAbsent) resolve(undefined);
        else reject(opening.error);
      };
    });
  }

  /**
   * Runs one transaction, which is undone whole if any part fails.
   * @param {IDBDatabase | undefined} database
   * @param {IDBTransactionMode} mode
   * @param {(table: IDBObjectStore) => Promise<void>} use It may wait for its own requests alone.
   */
  async function transact(database, mode, use) {
    if (!database) return;
    let timeout;
    try {
      await new Promise((resolve, reject) => {
        const transaction = database.transaction(TABLE, mode);
        const fail = (/** @type {unknown} */ error) => {
          reject(error ?? new Error("the storage refused"));
          try {
            transaction.abort();
          } catch {
            // It has ended already.
          }
        };
        timeout = setTimeout(() => fail(new Error("the storage did not answer")), TRANSACTION_TIMEOUT_MS);
        transaction.oncomplete = resolve;
        transaction.onabort = () => fail(transaction.error);
        // WebKit may report an error and then neither complete nor abort.
        transaction.onerror = (event) => fail(/** @type {IDBRequest} */ (event.target).error);
        use(transaction.objectStore(TABLE)).catch(fail);
      });
    } finally {
      clearTimeout(timeout);
      database.close();
    }
  }

  /** @type {<T>(request: IDBRequest<T>) => Promise<T>} */
  const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));

  /** @param {string} prefix */
  const startingWith = (prefix) => IDBKeyRange.bound(prefix, `${prefix}\uffff`);

  /**
   * @param {string} name
   * @param {string[]} prefixes
   */
  async function readOnce(name, prefixes) {
    /** @type {Map<IDBValidKey, unknown>} */
    const found = new Map();
    await transact(await connect(name, false), "readonly", async (table) => {
      for (const range of prefixes.map(startingWith)) {
        const [keys, values] = await Promise.all([result(table.getAllKeys(range)), result(table.getAll(range))]);
        keys.forEach((key, at) =>
          found.set(key, values[at] instanceof ArrayBuffer ? new Blob([values[at]]) : values[at]),
        );
      }
    });
    // A stored blob may go with its record, which Undo or another tab can outlive.
    for (const [key, value] of found)
      if (value instanceof Blob && value.size > LARGE_BYTES) found.set(key, await blobs.snapshot(value));
    return found;
  }

  /**
   * @param {string} name
   * @param {Map<string, string | undefined>} expected
   * @param {string | undefined} cleared
   * @param {Map<string, string | Blob | undefined>} entries
   * @param {number} largestCopied A blob up to this size is stored as its bytes.
   */
  async function writeOnce(name, expected, cleared, entries, largestCopied) {
    /** @type {[string, string | Blob | ArrayBuffer | undefined][]} */
    const changes = [];
    for (const [key, value] of entries)
      changes.push([key, value instanceof Blob && value.size <= largestCopied ? await value.arrayBuffer() : value]);
    const isAdding = changes.some(([, value]) => value !== undefined);
    let isAsExpected = true;
    await transact(await connect(name, isAdding), "readwrite", async (table) => {
      for (const [key, text] of expected) isAsExpected &&= (await result(table.get(key))) === text;
      if (!isAsExpected) return;
      if (cleared !== undefined) table.delete(startingWith(cleared));
      for (const [key, value] of changes) {
        if (value === undefined) table.delete(key);
        else table.put(value, key);
      }
    });
    return isAsExpected;
  }

  /** @type {BroadcastChannel | undefined} */
  let channel;
  let hasAskedToPersist = false;

  return {
    /** The first use of storage is slow, so it begins while the page's code is on the way. */
    wake: async () =>
      Promise.resolve()
        .then(() => indexedDB.databases())
        .catch(() => "reported on reading"),

    /** @type {typeof readOnce} A read that fails often succeeds the second time. */
    read: (name, prefixes) => readOnce(name, prefixes).catch(() => readOnce(name, prefixes)),

    /**
     * Gives false, and changes nothing, unless each key of `expected` holds that text.
     * @param {string} name
     * @param {Map<string, string | undefined>} expected
     * @param {string | undefined} cleared Keys that start with this are removed.
     * @param {Map<string, string | Blob | undefined>} entries One with no value is removed.
     */
    async write(name, expected, cleared, entries) {
      // Storing bytes costs three copies of them in memory, but a private window of WebKit cannot store a blob.
      const write = (/** @type {number} */ largestCopied) => writeOnce(name, expected, cleared, entries, largestCopied);
      const hasLarge = [...entries.values()].some((value) => value instanceof Blob && value.size > LARGE_BYTES);
      return hasLarge ? write(LARGE_BYTES).catch(() => write(Infinity)) : write(Infinity);
    },

    /** A browser that agrees does not clear the store when it is short of room. */
    askToPersist() {
      if (!hasAskedToPersist) navigator.storage?.persist?.().catch(() => "it stays evictable");
      hasAskedToPersist = true;
    },

    /** @param {() => void} listener */
    listenToTabs(listener) {
      channel = new BroadcastChannel(`tailgauge ${FOLDER}`);
      channel.onmessage = () => listener();
    },

    notifyTabs: () => channel?.postMessage("changed"),

    /**
     * @param {string} key
     * @param {string} value
     */
    remember(key, value) {
      try {
        if (value) localStorage.setItem(`tailgauge ${FOLDER} ${key}`, value);
        else localStorage.removeItem(`tailgauge ${FOLDER} ${key}`);
      } catch {
        // Nothing depends on it.
      }
    },

    /** @param {string} key */
    recall(key) {
      try {
        return localStorage.getItem(`tailgauge ${FOLDER} ${key}`) ?? undefined;
      } catch {
        return undefined;
      }
    },
  };
})();
