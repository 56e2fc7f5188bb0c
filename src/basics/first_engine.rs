//! The page starts on a small build of the engine, which can give the default method's Risk tab and
//! little else. The whole engine is fetched after that answer, or as soon as it is needed.

pub const IS_FIRST_ENGINE: bool = cfg!(feature = "first-engine");

/// In the first engine this never returns, so the linker drops whatever follows it.
/// `static/workers/engine.js` then puts the request to the whole engine.
#[inline(always)]
pub fn needs_whole_engine() {
    #[cfg(feature = "first-engine")]
    wasm_bindgen::throw_str("needs the whole engine");
}
