/** What wasm-bindgen generates for the page, the worker and the unpacker. */
declare const wasm_bindgen: {
  (options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  initSync(options: { module: WebAssembly.Module }): unknown;
  answer(request: Uint8Array, attachments: Uint8Array[]): Uint8Array<ArrayBuffer>[];
  unpack(bytes: Uint8Array, delimiter?: string, encoding?: string): Uint8Array;
};

/** Fresh bindings of each module. static/code/host.js puts these into each worker's script. */
declare function newFirstEngine(): typeof wasm_bindgen;
declare function newWholeEngine(): typeof wasm_bindgen;
declare function newUnpacker(): typeof wasm_bindgen;
