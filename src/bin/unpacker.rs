//! The readers of workbooks, archives and old encodings, which a worker starts for such a file.

fn main() {}

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn unpack(bytes: &[u8], delimiter: Option<String>, encoding: Option<String>) -> Vec<u8> {
    tailgauge::internal::serve_unpacker(bytes, delimiter.as_deref(), encoding.as_deref())
}
