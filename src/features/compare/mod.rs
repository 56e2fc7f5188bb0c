//! The Compare tab: does the method matter?

mod figures;
pub mod view;
