//! The page. It computes no risk figure: it keeps what a person chose, asks the workers, and draws
//! the sections that they send back.
//!
//! | Module | Job |
//! |---|---|
//! | `host`, `work` | The browser's services, and a person's analyses as plain values |
//! | `state` | [`App`], the one place where those change |
//! | `engine`, `storage` | [`Engine`] and [`Storage`]: the workers and the browser's store, which observe the state |
//! | `intake` | [`Intake`]: opening and saving files, samples and stored analyses |
//! | `link`, `embed` | The address, and the messages of an embedding page |
//! | `download`, `widgets`, `chart` | Buttons, fields, tables and charts, with their CSV and PNG files |
//! | `blocks` | The engine's sections as HTML |
//! | `export`, `panel`, `shell` | The dialogs for reports and links, the side panel, and the frame around it all |
//!
//! Each imports only from those before it. The four types named above are handles that are free to copy: [`Root`]
//! makes them, and components take them from the context.

mod blocks;
mod chart;
mod download;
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
mod widgets;
mod work;

use leptos::prelude::*;

use crate::{
    engine::Engine,
    intake::Intake,
    link::Link,
    shell::{EmbeddedPage, Page},
    state::{App, Event},
    storage::Storage,
};

fn main() {
    console_error_panic_hook::set_once();
    host::element("loading").inspect(|loading| loading.remove());
    mount_to_body(Root);
}

#[component]
fn Root() -> impl IntoView {
    let link = Link::current();
    let app = App::new(link.get("embed").is_some_and(|value| value != "0"));
    let (engine, storage) = (Engine::start(app), Storage::new(app));
    let intake = Intake::new(app, engine, storage);
    provide_context(app);
    provide_context(engine);
    provide_context(storage);
    provide_context(intake);
    provide_context(widgets::OpenFolds::default());
    provide_context(chart::Viewpoints::default());
    if app.is_embedded {
        embed::start(intake);
        return view! { <EmbeddedPage link /> }.into_any();
    }
    storage.start();
    link::visit::start(intake);
    app.observe(|event| {
        if event == Event::Answered {
            host::keep_offline();
        }
    });
    view! { <Page /> }.into_any()
}
