/** What wasm-bindgen generates for the page and for the worker. */
declare const wasm_bindgen: {
  (options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  initSync(options: { module: WebAssembly.Module }): unknown;
  answer(request: Uint8Array, attachments: Uint8Array[]): Uint8Array<ArrayBuffer>[];
};
