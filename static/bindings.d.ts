/** What wasm-bindgen generates for the page, the worker and the unpacker. */
declare const wasm_bindgen: {
  (options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  initSync(options: { module: WebAssembly.Module }): unknown;
  attach(index: number, size: number, offset: number, piece: Uint8Array): void;
  answer(request: Uint8Array, count: number): Uint8Array<ArrayBuffer>[];
  unpack(bytes: Uint8Array, delimiter?: string, encoding?: string): Uint8Array;
  writeWorkbook(draft: Uint8Array): Uint8Array;
};

/** Fresh bindings of each module. static/code/host.js puts these into each worker's script. */
declare function newEngine(): typeof wasm_bindgen;
declare function newUnpacker(): typeof wasm_bindgen;
