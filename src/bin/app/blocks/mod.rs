//! Sections and their blocks as HTML. Text only ever becomes a text node or an attribute's value.

pub mod control;
pub mod field;
pub mod keyed;
mod math;
pub mod numbers;
pub mod table;

use std::{cell::RefCell, collections::HashSet, sync::Arc};

use keyed::keyed;
use leptos::prelude::*;
use tailgauge::internal::{Action, Block, Effect, Error, Figure, Section, Tone};

use crate::{chart, engine, export, state::app};

/// Where sections are drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Screen,
    /// The report: folds are open, charts are pictures, and there is nothing to press.
    Paper,
}

thread_local! {
    /// By path, so that a fold is still open after a spell as `Block::Pending` or on another tab.
    static OPEN_FOLDS: RefCell<HashSet<String>> = RefCell::default();
}

pub fn sections(sections: Signal<Vec<Section>>, medium: Medium) -> AnyView {
    let list = keyed(
        sections,
        |section| section.id.clone(),
        move |id, section| {
            let title = Memo::new(move |_| section.with(|section| section.title.clone()));
            let (path, content) =
                (id.to_owned(), Signal::derive(move || section.with(|section| section.blocks.clone())));
            // It stays as it began, or typing in it could close it.
            let is_folded = medium == Medium::Screen && section.with_untracked(|section| section.is_folded);
            let body = if is_folded {
                fold(section_fold(id), title.into(), move || blocks(path.clone(), content, medium))
            } else {
                let heading =
                    move || Some(title.get()).filter(|title| !title.is_empty()).map(|title| view! { <h3>{title}</h3> });
                view! { {heading} {blocks(path, content, medium)} }.into_any()
            };
            view! {
                <section
                    data-section=id.to_owned()
                    class:folded=is_folded
                    class:half=move || !is_folded && section.with(|section| section.is_half_width)
                >
                    {body}
                </section>
            }
            .into_any()
        },
    );
    view! { <div class="sections">{list}</div> }.into_any()
}

fn section_fold(id: &str) -> String {
    format!("section {id}")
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

/// What `pick` finds in a block, whose key keeps it of one kind.
fn part<T: Clone + Send + Sync + 'static>(block: Memo<Block>, pick: fn(&Block) -> Option<T>, first: T) -> Signal<T> {
    Signal::derive(move || block.try_with(pick).flatten().unwrap_or_else(|| first.clone()))
}

fn blocks(path: String, blocks: Signal<Vec<Block>>, medium: Medium) -> AnyView {
    keyed(blocks, key, move |own, block| {
        let path = format!("{path}/{own}");
        match (block.get_untracked(), medium) {
            (Block::Controls(_) | Block::Actions(_), Medium::Paper) => ().into_any(),
            (Block::Chart(first), Medium::Paper) => chart::picture(&first),
            (Block::Chart(first), _) => {
                let pick =
                    |block: &Block| if let Block::Chart(chart) = block { Some(Arc::new(chart.clone())) } else { None };
                chart::figure(path, part(block, pick, Arc::new(first)))
            }
            (Block::Table(first), _) => {
                let pick =
                    |block: &Block| if let Block::Table(table) = block { Some(table.clone().into()) } else { None };
                table::table(part(block, pick, first.into()), medium)
            }
            (Block::Controls(_), _) => {
                let pick =
                    |block: &Block| if let Block::Controls(controls) = block { Some(controls.clone()) } else { None };
                view! { <div class="controls">{control::controls(part(block, pick, Vec::new()))}</div> }.into_any()
            }
            (Block::Fold(..), _) => block_fold(path, block, medium),
            _ => (move || block.with(|block| plain(block, medium))).into_any(),
        }
    })
}

/// Whether a block shows anything on paper.
pub fn is_printed(block: &Block) -> bool {
    match block {
        Block::Controls(_) | Block::Actions(_) => false,
        Block::Fold(_, inner) => inner.iter().any(is_printed),
        _ => true,
    }
}

fn block_fold(path: String, block: Memo<Block>, medium: Medium) -> AnyView {
    let title =
        part(block, |block| if let Block::Fold(title, _) = block { Some(title.clone()) } else { None }, String::new());
    let inner =
        part(block, |block| if let Block::Fold(_, inner) = block { Some(inner.clone()) } else { None }, Vec::new());
    if medium == Medium::Screen {
        return fold(path.clone(), title, move || blocks(path.clone(), inner, medium));
    }
    if inner.with_untracked(|inner| !inner.iter().any(is_printed)) {
        return ().into_any();
    }
    view! { <h4>{title.get_untracked()}</h4> {blocks(path, inner, medium)} }.into_any()
}

/// Its content is built only while it is open.
pub fn fold(path: String, title: Signal<String>, content: impl Fn() -> AnyView + Send + Sync + 'static) -> AnyView {
    let content: Box<dyn Fn() -> AnyView + Send + Sync> = Box::new(content);
    let was_open = OPEN_FOLDS.with_borrow(|open| open.contains(&path));
    let is_open = RwSignal::new(was_open);
    let toggle = move |event: web_sys::Event| {
        let is_now_open = event_target::<web_sys::Element>(&event).has_attribute("open");
        OPEN_FOLDS.with_borrow_mut(|open| if is_now_open { open.insert(path.clone()) } else { open.remove(&path) });
        if is_open.try_get_untracked() == Some(!is_now_open) {
            is_open.set(is_now_open);
        }
    };
    view! {
        <details open=was_open on:toggle=toggle>
            <summary>{move || title.get()}</summary>
            <div class="fold">{move || is_open.get().then(|| untrack(&content))}</div>
        </details>
    }
    .into_any()
}

pub fn tone_class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "",
        Tone::Muted => "muted",
        Tone::Strong => "strong",
        Tone::Good => "good",
        Tone::Warning => "warning",
        Tone::Bad => "bad",
    }
}

/// The blocks that hold no state of their own.
fn plain(block: &Block, medium: Medium) -> AnyView {
    match block {
        Block::Lead(text) => paragraph("lead", text),
        Block::Text(tone @ (Tone::Plain | Tone::Muted), text) => paragraph(tone_class(*tone), text),
        Block::Text(tone, text) => paragraph(&format!("call-out {}", tone_class(*tone)), text),
        Block::Remark(tone, text, actions) => {
            let class = if *tone == Tone::Warning { "remark call-out warning" } else { "remark" };
            let actions = actions.iter().filter(|_| medium == Medium::Screen).map(action).collect_view();
            view! { <div class=class><p>{text.to_string()}</p><div class="actions">{actions}</div></div> }.into_any()
        }
        Block::Figures(figures) => {
            view! { <dl class="figures">{figures.iter().map(figure).collect_view()}</dl> }.into_any()
        }
        Block::Formula(formula) => {
            view! { <div class="formula" tabindex="0">{math::formula(formula)}</div> }.into_any()
        }
        Block::Actions(actions) => {
            view! { <div class="actions">{actions.iter().map(action).collect_view()}</div> }.into_any()
        }
        Block::Problem(error) if medium == Medium::Paper => paragraph("call-out warning", &error.to_string()),
        Block::Problem(error) => problem(error),
        Block::Pending(_) if app().progress.get().is_cancelled => {
            paragraph("muted", "Cancelled before this was worked out.")
        }
        Block::Pending(text) => paragraph("pending", text),
        // It is drawn only once its fold is open.
        Block::Withheld => {
            engine::show_whole();
            paragraph("pending", "Working…")
        }
        Block::Table(_) | Block::Chart(_) | Block::Controls(_) | Block::Fold(..) => ().into_any(),
    }
}

pub fn paragraph(class: &str, text: &str) -> AnyView {
    view! { <p class=class.to_owned()>{text.to_owned()}</p> }.into_any()
}

pub fn button(class: &'static str, label: impl Into<String>, press: impl Fn() + 'static) -> AnyView {
    boxed_button(class, label.into(), None, Box::new(press))
}

/// A button whose `name` says more than the sign or word on it.
pub fn named_button(class: &'static str, label: &str, name: impl Into<String>, press: impl Fn() + 'static) -> AnyView {
    boxed_button(class, label.to_owned(), Some(name.into()), Box::new(press))
}

fn boxed_button(class: &'static str, label: String, name: Option<String>, press: Box<dyn Fn()>) -> AnyView {
    view! { <button type="button" class=class title=name.clone() aria-label=name on:click=move |_| press()>{label}</button> }
        .into_any()
}

pub fn action(action: &Action) -> AnyView {
    let action = action.clone();
    if action.effect == Effect::DownloadWorkbook {
        return named_button(
            "",
            &action.label,
            format!("{}: a workbook of live formulas", action.label),
            export::workbook,
        );
    }
    button("", action.label.clone(), move || app().act(&action))
}

pub fn problem(error: &Error) -> AnyView {
    let offers = error.offers.iter().map(|offer| action(&Action::offer(offer)));
    view! {
        <div class="call-out warning">
            <p>{error.to_string()}</p>
            <div class="actions">{offers.collect_view()}</div>
        </div>
    }
    .into_any()
}

fn figure(Figure { label, cell, detail }: &Figure) -> AnyView {
    view! {
        <div>
            <dt>{table::hinted(label, cell.hint.as_deref())}</dt>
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
