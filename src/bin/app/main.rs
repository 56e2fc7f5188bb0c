//! The page. It computes no risk figure: it keeps what a person chose, asks the workers, and draws
//! the sections that they send back.
//!
//! | Module | Job |
//! |---|---|
//! | `host` | The browser's services |
//! | `state` | Files, inputs and undo; storage, links and embedding |
//! | `engine` | The workers |
//! | `blocks`, `chart` | Sections as HTML and canvas |
//! | `export` | CSV, saved analyses and the report |
//! | `panel`, `shell` | The side panel, and the frame around it all |

mod blocks;
mod chart;
mod embed;
mod engine;
mod export;
mod files;
mod host;
mod link;
mod panel;
mod shell;
mod state;
mod storage;

use leptos::prelude::*;

fn main() {
    console_error_panic_hook::set_once();
    // Made before any component, so that no component's end disposes of it.
    state::app();
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
    mount_to_body(shell::page);
    state::start();
}
