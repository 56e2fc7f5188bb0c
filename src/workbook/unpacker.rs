//! Has the unpacker write the .xlsx file. The writer is large, so a browser fetches it only after the first result.

use wasm_bindgen::prelude::wasm_bindgen;

use super::{draft::Draft, xlsx};
use crate::basics::{Error, Result};

#[wasm_bindgen]
extern "C" {
    /// Calls [`serve`] through `static/workers/engine.js`, and gives nothing if that cannot be run.
    #[wasm_bindgen(js_name = runWorkbookWriter)]
    fn run_workbook_writer(draft: &[u8]) -> Option<Vec<u8>>;
}

/// Returns the file that the unpacker makes of a draft.
pub(super) fn bytes(draft: &Draft) -> Result<Vec<u8>> {
    let reply = postcard::to_allocvec(draft).ok().and_then(|draft| run_workbook_writer(&draft));
    reply.and_then(|reply| postcard::from_bytes(&reply).ok()).unwrap_or_else(|| {
        Err(Error::system(
            "The writer of workbooks failed, or could not be fetched. Check the connection and try again.",
        ))
    })
}

/// Answers [`bytes`] inside the unpacker.
pub fn serve(draft: &[u8]) -> Vec<u8> {
    postcard::from_bytes(draft).and_then(|draft| postcard::to_allocvec(&xlsx::bytes(&draft))).unwrap_or_default()
}
