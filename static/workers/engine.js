// The body of an engine worker. It follows the bindings of src/bin/worker.rs in one script.
// An exception here reaches the page as an error event, and the page starts another worker.

/** @typedef {{index: number, size: number, offset: number, piece: Uint8Array<ArrayBuffer>}} Piece */
/** @typedef {{request: Uint8Array, count: number, module?: WebAssembly.Module}} Call */

const engine = newEngine();

self.onmessage = ({ data: { module } }) => {
  engine.initSync({ module });
  self.onmessage = ({ data }) => (data.piece ? attach(data) : serve(data));
  holdLock().then((name) => self.postMessage(name));
};

/** @type {{module?: WebAssembly.Module, isMissed: boolean}} */
const unpacker = { isMissed: false };

/** @param {Piece} piece */
function attach({ index, size, offset, piece }) {
  engine.attach(index, size, offset, piece);
  self.postMessage(piece.buffer, { transfer: [piece.buffer] });
}

/** @param {Call} call */
function serve({ request, count, module }) {
  unpacker.module ??= module;
  unpacker.isMissed = false;
  const reply = engine.answer(request, count);
  self.postMessage({ reply, wantsUnpacker: unpacker.isMissed }, { transfer: reply.map((bytes) => bytes.buffer) });
}

/**
 * Runs a task in the unpacker. Each gets an instance of its own, whose memory goes with it.
 * @param {(bindings: typeof wasm_bindgen) => Uint8Array} task
 */
function inUnpacker(task) {
  if (!unpacker.module) return void (unpacker.isMissed = true);
  try {
    const bindings = newUnpacker();
    bindings.initSync({ module: unpacker.module });
    return task(bindings);
  } catch {
    // The engine turns this into a message.
    return undefined;
  }
}

// The engine calls these two by name.
var runUnpacker = (/** @type {Parameters<typeof wasm_bindgen.unpack>} */ ...input) =>
  inUnpacker((bindings) => bindings.unpack(...input));
var runWorkbookWriter = (/** @type {Uint8Array} */ draft) => inUnpacker((bindings) => bindings.writeWorkbook(draft));

/**
 * Takes a lock for as long as this worker lives.
 * @returns {Promise<string | null>} Its name, or null where there are no locks.
 */
function holdLock() {
  return new Promise((resolve, reject) => {
    const name = `tailgauge ${crypto.randomUUID()}`;
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
  }).catch(() => null);
}
