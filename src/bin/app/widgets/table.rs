//! Tables, a page of rows at a time.

use std::{ops::Range, sync::Arc};

use leptos::prelude::*;
use tailgauge::internal::{Cell, Tone, format};

use super::{
    button::{ActionButton, Button},
    pager::{PageButtons, Pager},
    text::{hinted, paragraph, tone_class},
};
use crate::download::{self, Rows};

const ROWS_PER_PAGE: usize = 25;
/// Wide tables get fewer rows, so that drawing a page stays quick.
const CELLS_PER_PAGE: usize = 1_000;
const ROWS_ON_PAPER: usize = 200;

/// Shows a table on paper: without a last column of buttons, and with any other button as its text.
#[component]
pub fn PrintedTable(#[prop(into)] rows: Rows) -> impl IntoView {
    let Rows { title, mut headings, count, row } = rows;
    if (0..count).any(|index| row(index).last().is_some_and(|cell| cell.action.is_some())) {
        headings.pop();
    }
    let width = headings.len();
    let plain = move |index| row(index).into_iter().take(width).map(|cell| Cell { action: None, ..cell }).collect();
    let rows = Rows { title, headings, count, row: Arc::new(plain) };
    let rest = format!("The first {ROWS_ON_PAPER} of {} rows.", format::count(count));
    let rest = (count > ROWS_ON_PAPER).then(|| paragraph("muted", &rest));
    view! { <div class="table">{grid(&rows, 0..count.min(ROWS_ON_PAPER))} {rest}</div> }
}

#[component]
pub fn PagedTable(source: Signal<Rows>) -> impl IntoView {
    let rows = Memo::new_with_compare(move |_| source.get(), |_, _| true);
    let pager = Pager::new(move || {
        rows.with(|rows| (rows.count, (CELLS_PER_PAGE / rows.headings.len().max(1)).clamp(2, ROWS_PER_PAGE)))
    });
    let title = move || rows.with(|rows| rows.title.clone());
    let save = move || download::csv(&rows.get_untracked());
    view! {
        <div class="table">
            <div class="scroller" role="group" tabindex="0" aria-label=title>
                {move || {
                    let range = pager.range();
                    rows.with(|rows| grid(rows, range))
                }}
            </div>
            <div class="tools">
                <PageButtons pager />
                {move || view! { <Button class="quiet" label="CSV" name=format!("Download as CSV: {}", title()) press=save /> }}
            </div>
        </div>
    }
}

fn grid(rows: &Rows, range: Range<usize>) -> AnyView {
    let (shown, width): (Vec<Vec<Cell>>, _) = (range.map(&*rows.row).collect(), rows.headings.len());
    let is_numeric: Vec<bool> = (0..width)
        .map(|column| shown.iter().any(|row| row.get(column).is_some_and(|cell| cell.value.is_some())))
        .collect();
    let heading = |(text, is_numeric): (&String, &bool)| {
        if text.is_empty() {
            return view! { <td></td> }.into_any();
        }
        view! { <th scope="col" class:number=*is_numeric>{text.clone()}</th> }.into_any()
    };
    let row = |cells: &Vec<Cell>| {
        let cell = |(column, one): (usize, &Cell)| {
            let span = if column + 1 == cells.len() { width.saturating_sub(column).max(1) } else { 1 };
            cell(one, span, span == 1 && is_numeric.get(column) == Some(&true))
        };
        let is_marked = cells.first().is_some_and(|first| first.tone == Tone::Strong);
        view! { <tr class:marked=is_marked>{cells.iter().enumerate().map(cell).collect_view()}</tr> }.into_any()
    };
    view! {
        <table>
            <caption>{rows.title.clone()}</caption>
            <thead><tr>{rows.headings.iter().zip(&is_numeric).map(heading).collect_view()}</tr></thead>
            <tbody>{shown.iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

fn cell(cell: &Cell, span: usize, is_numeric: bool) -> AnyView {
    let content = match (&cell.action, &cell.sparkline) {
        (Some(action), _) => view! { <ActionButton action=action.clone() /> }.into_any(),
        (_, Some(values)) => sparkline(values, &cell.text),
        _ => hinted(&cell.text, cell.hint.as_deref()),
    };
    let shape = match cell.text.len() {
        31.. => "prose",
        _ if is_numeric => "number",
        _ => "",
    };
    view! {
        <td
            class=format!("{shape} {}", tone_class(cell.tone))
            colspan=(span > 1).then(|| span.to_string())
            data-testid=cell.test_id.clone()
            data-value=cell.value.map(|value| value.to_string())
        >
            {content}
        </td>
    }
    .into_any()
}

fn sparkline(values: &[f64], description: &str) -> AnyView {
    let finite = || values.iter().enumerate().filter(|(_, value)| value.is_finite());
    let (low, high) =
        finite().fold((f64::MAX, f64::MIN), |(low, high), (_, value)| (low.min(*value), high.max(*value)));
    let point = |(index, value): (usize, &f64)| {
        let height = if high > low { (value - low) / (high - low) } else { 0.5 };
        format!("{:.1},{:.1} ", 120.0 * index as f64 / values.len() as f64, 26.0 - 24.0 * height)
    };
    let points: String = finite().map(point).collect();
    view! {
        <svg class="sparkline" viewBox="0 0 120 28" role="img" aria-label=description.to_owned()>
            <polyline points=points />
        </svg>
    }
    .into_any()
}
