//! `packing` as a WebAssembly module of its own. Its workbook readers and code pages weigh half as
//! much as the rest of the engine, so a browser fetches them only after the first result.

use wasm_bindgen::prelude::wasm_bindgen;

use super::packing::{self, Unpacked};
use crate::{
    basics::{Error, Result},
    import::overrides::{Delimiter, Overrides, encoding_named},
};

#[wasm_bindgen]
extern "C" {
    /// Calls [`serve`] through `static/workers/engine.js`, and gives nothing if that cannot be run.
    #[wasm_bindgen(js_name = runUnpacker)]
    fn run_unpacker(bytes: &[u8], delimiter: Option<&str>, encoding: Option<&str>) -> Option<Vec<u8>>;
}

/// Has the unpacker open a file for the engine.
pub(super) fn unpack(bytes: &[u8], overrides: &Overrides) -> Result<Unpacked> {
    let reply = run_unpacker(bytes, overrides.delimiter.map(Delimiter::id), overrides.encoding.map(|one| one.name()));
    reply.and_then(|reply| postcard::from_bytes(&reply).ok()).unwrap_or_else(|| {
        Err(Error::system(
            "The reader for workbooks, archives, JSON and old encodings failed on it, or could not be fetched. Check the \
             connection and try again, or save the file as CSV in UTF-8.",
        ))
    })
}

/// Opens a file inside the unpacker, and encodes the result.
pub fn serve(bytes: &[u8], delimiter: Option<&str>, encoding: Option<&str>) -> Vec<u8> {
    let delimiter = delimiter.and_then(Delimiter::from_id);
    let unpack = |encoding| packing::unpack(bytes, &Overrides { delimiter, encoding, ..Overrides::default() });
    postcard::to_allocvec(&encoding.map(encoding_named).transpose().and_then(unpack)).unwrap_or_default()
}
