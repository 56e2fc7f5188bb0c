//! The page. It computes no risk figure: it keeps what a person chose, asks the workers, and draws
//! the sections that they send back.
//!
//! | Module | Job |
//! |---|---|
//! | `host` | The browser's services |
//! | `work` | Analyses as plain values, and the changes that can be made to them |
//! | `state` | The one place where they change |
//! | `engine`, `storage` | The workers and the browser's store, which observe the state |
//! | `intake` | Files, samples and stored analyses on their way in |
//! | `link`, `embed` | The address, and the messages of an embedding page |
//! | `blocks`, `chart` | Sections as HTML and canvas |
//! | `export` | CSV, saved analyses and the report |
//! | `panel`, `shell` | The side panel, and the frame around it all |
//!
//! Each imports only from its own row and those above it.

mod blocks;
mod chart;
mod embed;
mod engine;
mod export;
mod host;
mod intake;
mod link;
mod panel;
mod shell;
mod state;
mod storage;
mod work;

use leptos::prelude::*;

fn main() {
    console_error_panic_hook::set_once();
    // Made before any component, so that no component's end disposes of them.
    state::app().is_embedded.set_value(embed::is_on());
    storage::status();
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
    mount_to_body(shell::page);
    engine::start();
    if embed::is_on() {
        return embed::start();
    }
    storage::start();
    link::visit::start();
    state::observe(|event| {
        if event == state::Event::Answered {
            host::keep_offline();
        }
    });
}
