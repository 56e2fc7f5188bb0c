// The body of an engine worker. It follows the bindings of src/bin/worker.rs in one script.
// An exception here reaches the page as an error event, and the page starts another worker.

self.onmessage = ({ data: module }) => {
  wasm_bindgen.initSync({ module });
  self.onmessage = serve;
  holdLock().then((name) => self.postMessage(name));
};

/** @param {MessageEvent<{request: Uint8Array, blobs: Blob[]}>} event */
function serve({ data: { request, blobs } }) {
  const attachments = blobs.map((blob) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob)));
  const reply = wasm_bindgen.answer(request, attachments);
  self.postMessage(reply, { transfer: reply.map((bytes) => bytes.buffer) });
}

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
