//! Sections and their blocks, which update in place.

use std::sync::Arc;

use leptos::prelude::*;
use tailgauge::internal::{Action, Block, Error, Figure, Section, Tone};

use super::{control::Controls, math};
use crate::{
    chart::{ChartFigure, ChartPicture},
    engine::Engine,
    state::App,
    widgets::{ActionButton, Fold, PagedTable, PrintedTable, hinted, keyed, paragraph, tone_class},
};

/// The medium is where sections are drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Screen,
    /// In the report folds are open, charts are pictures, and there is nothing to press.
    Paper,
}

#[component]
pub fn Sections(sections: Signal<Vec<Section>>, medium: Medium) -> impl IntoView {
    let draw = move |id: &str, section| view! { <OneSection id=id.to_owned() section medium /> }.into_any();
    view! { <div class="sections">{keyed(sections, |section| section.id.clone(), draw)}</div> }
}

#[component]
fn OneSection(id: String, section: Memo<Section>, medium: Medium) -> impl IntoView {
    let title = Memo::new(move |_| section.read().title.clone());
    let (path, blocks) = (id.clone(), Signal::derive(move || section.read().blocks.clone()));
    // It stays as it began, or typing in it could close it.
    let is_folded = medium == Medium::Screen && section.read_untracked().is_folded;
    let body = if is_folded {
        view! { <Fold path=format!("section {id}") title=title.into()><Blocks path=path.clone() blocks medium /></Fold> }.into_any()
    } else {
        let heading =
            move || Some(title.get()).filter(|title| !title.is_empty()).map(|title| view! { <h3>{title}</h3> });
        view! { {heading} <Blocks path blocks medium /> }.into_any()
    };
    let is_half_width = move || !is_folded && section.read().is_half_width;
    view! { <section data-section=id class:folded=is_folded class:half=is_half_width>{body}</section> }
}

fn key(block: &Block) -> String {
    let kind = match block {
        Block::Fold(title, _) => return title.chars().filter(|letter| letter.is_alphabetic()).collect(),
        Block::Controls(controls) => controls.first().map_or("", |control| &control.key),
        Block::Table(_) => "table",
        Block::Chart(_) => "chart",
        Block::Actions(_) => "actions",
        _ => "plain",
    };
    format!(":{kind}")
}

/// Follows what `pick` finds in a block, whose key keeps it of one kind.
fn part<T: Clone + Send + Sync + 'static>(block: Memo<Block>, pick: fn(&Block) -> Option<T>, first: T) -> Signal<T> {
    Signal::derive(move || block.try_with(pick).flatten().unwrap_or_else(|| first.clone()))
}

#[component]
fn Blocks(path: String, blocks: Signal<Vec<Block>>, medium: Medium) -> impl IntoView {
    let (app, engine) = (expect_context::<App>(), expect_context::<Engine>());
    keyed(blocks, key, move |own, block| {
        let path = format!("{path}/{own}");
        match (block.get_untracked(), medium) {
            (Block::Controls(_) | Block::Actions(_), Medium::Paper) => ().into_any(),
            (Block::Chart(chart), Medium::Paper) => view! { <ChartPicture chart /> }.into_any(),
            (Block::Table(rows), Medium::Paper) => view! { <PrintedTable rows /> }.into_any(),
            (Block::Chart(first), _) => {
                let pick =
                    |block: &Block| if let Block::Chart(chart) = block { Some(Arc::new(chart.clone())) } else { None };
                view! { <ChartFigure path source=part(block, pick, Arc::new(first)) /> }.into_any()
            }
            (Block::Table(first), _) => {
                let pick =
                    |block: &Block| if let Block::Table(table) = block { Some(table.clone().into()) } else { None };
                view! { <PagedTable source=part(block, pick, first.into()) /> }.into_any()
            }
            (Block::Controls(_), _) => {
                let pick =
                    |block: &Block| if let Block::Controls(controls) = block { Some(controls.clone()) } else { None };
                view! { <div class="controls"><Controls controls=part(block, pick, Vec::new()) /></div> }.into_any()
            }
            (Block::Fold(..), _) => view! { <BlockFold path block medium /> }.into_any(),
            _ => (move || block.with(|block| plain(app, engine, block, medium))).into_any(),
        }
    })
}

/// Returns whether a block shows anything on paper.
pub fn is_printed(block: &Block) -> bool {
    match block {
        Block::Controls(_) | Block::Actions(_) => false,
        Block::Fold(_, inner) => inner.iter().any(is_printed),
        _ => true,
    }
}

#[component]
fn BlockFold(path: String, block: Memo<Block>, medium: Medium) -> impl IntoView {
    let title =
        part(block, |block| if let Block::Fold(title, _) = block { Some(title.clone()) } else { None }, String::new());
    let inner =
        part(block, |block| if let Block::Fold(_, inner) = block { Some(inner.clone()) } else { None }, Vec::new());
    if medium == Medium::Screen {
        return view! { <Fold path=path.clone() title><Blocks path=path.clone() blocks=inner medium /></Fold> }
            .into_any();
    }
    if inner.with_untracked(|inner| !inner.iter().any(is_printed)) {
        return ().into_any();
    }
    view! { <h4>{title.get_untracked()}</h4> <Blocks path blocks=inner medium /> }.into_any()
}

/// Shows the blocks that hold no state of their own.
fn plain(app: App, engine: Engine, block: &Block, medium: Medium) -> AnyView {
    match block {
        Block::Lead(text) => paragraph("lead", text),
        Block::Text(tone @ (Tone::Plain | Tone::Muted), text) => paragraph(tone_class(*tone), text),
        Block::Text(tone, text) => paragraph(&format!("call-out {}", tone_class(*tone)), text),
        Block::Remark(tone, text, actions) => {
            let class = if *tone == Tone::Warning { "remark call-out warning" } else { "remark" };
            let actions = if medium == Medium::Screen { actions.clone() } else { Vec::new() };
            view! { <div class=class><p>{text.to_string()}</p><Actions actions /></div> }.into_any()
        }
        Block::Figures(figures) => {
            view! { <dl class="figures">{figures.iter().map(figure).collect_view()}</dl> }.into_any()
        }
        Block::Formula(formula) => {
            view! { <div class="formula" tabindex="0">{math::formula(formula)}</div> }.into_any()
        }
        Block::Actions(actions) => view! { <Actions actions=actions.clone() /> }.into_any(),
        Block::Problem(error) if medium == Medium::Paper => paragraph("call-out warning", &error.to_string()),
        Block::Problem(error) => view! { <Problem error=error.clone() /> }.into_any(),
        Block::Pending(_) if app.progress.get().is_cancelled => {
            paragraph("muted", "Cancelled before this was worked out.")
        }
        Block::Pending(text) => paragraph("pending", text),
        // It is drawn only once its fold is open.
        Block::Withheld => {
            engine.show_whole();
            paragraph("pending", "Working…")
        }
        Block::Table(_) | Block::Chart(_) | Block::Controls(_) | Block::Fold(..) => ().into_any(),
    }
}

#[component]
fn Actions(actions: Vec<Action>) -> impl IntoView {
    view! { <div class="actions">{actions.into_iter().map(|action| view! { <ActionButton action /> }).collect_view()}</div> }
}

/// Shows an error, with its offers as buttons.
#[component]
pub fn Problem(error: Error) -> impl IntoView {
    let actions = error.offers.iter().map(Action::offer).collect();
    view! { <div class="call-out warning"><p>{error.to_string()}</p><Actions actions /></div> }
}

fn figure(Figure { label, cell, detail }: &Figure) -> AnyView {
    view! {
        <div>
            <dt>{hinted(label, cell.hint.as_deref())}</dt>
            <dd
                class=format!("figure {}", tone_class(cell.tone))
                data-testid=cell.test_id.clone()
                data-value=cell.value.map(|value| value.to_string())
            >
                {cell.text.clone()}
            </dd>
            <dd class="muted">{detail.clone()}</dd>
        </div>
    }
    .into_any()
}
