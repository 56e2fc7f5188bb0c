//! The readers of workbooks, archives and old encodings, and the writer of workbooks.
//! A worker starts it for one file at a time.

fn main() {}

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn unpack(bytes: &[u8], delimiter: Option<String>, encoding: Option<String>) -> Vec<u8> {
    tailgauge::internal::serve_unpacker(bytes, delimiter.as_deref(), encoding.as_deref())
}

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen(js_name = writeWorkbook)]
pub fn write_workbook(draft: &[u8]) -> Vec<u8> {
    tailgauge::internal::serve_workbook_writer(draft)
}
