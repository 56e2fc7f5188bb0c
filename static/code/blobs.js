// Blobs read through one small buffer. Chromium keeps every buffer that a blob or a message has touched until its
// next full collection, so a fresh one for each piece would cost as much memory as the file.
"use strict";

var blobs = (() => {
  const PIECE_BYTES = 512 << 10;

  /**
   * Returns a reader that fills a buffer of ours, or nothing in Safari, whose streams cannot.
   * @param {Blob} blob
   */
  function streamReader(blob) {
    try {
      return blob.stream().getReader({ mode: "byob" });
    } catch {
      return undefined;
    }
  }

  /**
   * Passes on each piece with its offset. An empty blob has one piece too.
   * @param {Blob} blob
   * @param {(piece: Uint8Array<ArrayBuffer>, offset: number) => Promise<ArrayBuffer>} use It gives the buffer back.
   */
  async function forEachPiece(blob, use) {
    const reader = blob.size > PIECE_BYTES && streamReader(blob);
    if (!reader) return void (await use(new Uint8Array(await blob.arrayBuffer()), 0));
    let buffer = new ArrayBuffer(PIECE_BYTES);
    for (let offset = 0; offset < blob.size; offset += PIECE_BYTES) {
      const length = Math.min(PIECE_BYTES, blob.size - offset);
      for (let filled = 0; filled < length;) {
        const { value, done } = await reader.read(new Uint8Array(buffer, filled, length - filled));
        if (done) throw new Error("The file has changed.");
        [buffer, filled] = [value.buffer, filled + value.length];
      }
      buffer = await use(new Uint8Array(buffer, 0, length), offset);
    }
    await reader.cancel();
  }

  /** Waits for the next task. A timer would be slowed to once a second in a hidden tab. */
  function nextTask() {
    const { port1, port2 } = new MessageChannel();
    return new Promise((resolve) => {
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    });
  }

  return {
    forEachPiece,

    /**
     * Returns a copy that the browser holds, as a picked or stored file cannot be read once it changes on disk.
     * @param {Blob} blob
     */
    async snapshot(blob) {
      /** @type {Blob[]} */
      const parts = [];
      await forEachPiece(blob, async (piece, offset) => {
        // Pieces that are ready would all be copied in one task.
        if (offset) await nextTask();
        parts.push(new Blob([piece]));
        return piece.buffer;
      });
      return new Blob(parts);
    },
  };
})();
