//! The side panel: the holdings, and the choices that every tab shares.

mod valuations;
pub mod view;
