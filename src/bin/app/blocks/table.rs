//! Tables, a page of rows at a time.

use std::{ops::Range, sync::Arc};

use leptos::prelude::*;
use tailgauge::internal::{Cell, Table, Tone, format};

use super::{Medium, action, named_button, paragraph, tone_class};
use crate::export;

const ROWS_PER_PAGE: usize = 25;
/// Wide tables get fewer rows, so that drawing a page stays quick.
const CELLS_PER_PAGE: usize = 1_000;
const ROWS_ON_PAPER: usize = 200;

/// A table whose rows are made when they are wanted.
#[derive(Clone)]
pub struct Rows {
    pub title: String,
    pub headings: Vec<String>,
    pub count: usize,
    pub row: Arc<dyn Fn(usize) -> Vec<Cell> + Send + Sync>,
}

impl From<Table> for Rows {
    fn from(Table { title, headings, rows }: Table) -> Self {
        Self { title, headings, count: rows.len(), row: Arc::new(move |index| rows[index].clone()) }
    }
}

impl Rows {
    /// Without the last column, if that is one of buttons, and with any other button as its text.
    fn without_buttons(mut self) -> Self {
        let ends_in_button = |index| (self.row)(index).last().is_some_and(|cell: &Cell| cell.action.is_some());
        if (0..self.count).any(ends_in_button) {
            self.headings.pop();
        }
        let (row, width) = (self.row, self.headings.len());
        let plain = move |index| row(index).into_iter().take(width).map(|cell| Cell { action: None, ..cell }).collect();
        Self { row: Arc::new(plain), ..self }
    }
}

/// Which part of a long list is shown.
#[derive(Clone, Copy)]
pub struct Pager {
    page: RwSignal<usize>,
    /// The length of the list and of a page.
    lengths: Memo<(usize, usize)>,
}

impl Pager {
    pub fn new(lengths: impl Fn() -> (usize, usize) + Send + Sync + 'static) -> Self {
        let lengths: Box<dyn Fn() -> (usize, usize) + Send + Sync> = Box::new(lengths);
        Self { page: RwSignal::new(0), lengths: Memo::new(move |_| lengths()) }
    }

    fn last_page(self) -> usize {
        let (count, size) = self.lengths.get();
        count.saturating_sub(1) / size
    }

    pub fn range(self) -> Range<usize> {
        let (count, size) = self.lengths.get();
        let first = self.page.get().min(self.last_page()) * size;
        first..count.min(first + size)
    }

    pub fn turn_to_end(self) {
        self.page.set(usize::MAX);
    }

    pub fn buttons(self) -> AnyView {
        let turn = move |step: isize| {
            untrack(|| self.page.set(self.page.get().min(self.last_page()).saturating_add_signed(step)));
        };
        let place = move || {
            let range = self.range();
            let [first, last, count] = [range.start + 1, range.end, self.lengths.get().0].map(format::count);
            format!("{first}–{last} of {count}")
        };
        view! {
            <span class="pager" hidden=move || self.last_page() == 0>
                {named_button("quiet", "«", "First page", move || self.page.set(0))}
                {named_button("quiet", "‹", "Previous page", move || turn(-1))}
                <span aria-live="polite">{place}</span>
                {named_button("quiet", "›", "Next page", move || turn(1))}
                {named_button("quiet", "»", "Last page", move || self.turn_to_end())}
            </span>
        }
        .into_any()
    }
}

pub fn table(source: Signal<Rows>, medium: Medium) -> AnyView {
    let rows = Memo::new_with_compare(move |_| source.get(), |_, _| true);
    if medium == Medium::Paper {
        let rows = rows.get_untracked().without_buttons();
        let rest = format!("The first {ROWS_ON_PAPER} of {} rows.", format::count(rows.count));
        let rest = (rows.count > ROWS_ON_PAPER).then(|| paragraph("muted", &rest));
        return view! { <div class="table">{grid(&rows, 0..rows.count.min(ROWS_ON_PAPER))} {rest}</div> }.into_any();
    }
    let pager = Pager::new(move || {
        rows.with(|rows| (rows.count, (CELLS_PER_PAGE / rows.headings.len().max(1)).clamp(2, ROWS_PER_PAGE)))
    });
    let title = move || rows.with(|rows| rows.title.clone());
    view! {
        <div class="table">
            <div class="scroller" role="group" tabindex="0" aria-label=title>
                {move || {
                    let range = pager.range();
                    rows.with(|rows| grid(rows, range))
                }}
            </div>
            <div class="tools">
                {pager.buttons()}
                {move || named_button("quiet", "CSV", format!("Download as CSV: {}", title()), move || export::csv(&rows.get_untracked()))}
            </div>
        </div>
    }
    .into_any()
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
        (Some(press), _) => action(press),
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

/// Text that explains itself on hover, focus and touch.
pub fn hinted(text: &str, hint: Option<&str>) -> AnyView {
    match hint {
        Some(hint) => {
            // An attribute is removed and set again at each update, and removing this one forces a layout.
            view! { <span class="hinted" prop:tabIndex=0 aria-description=hint.to_owned()>{text.to_owned()}</span> }
                .into_any()
        }
        None => text.to_owned().into_any(),
    }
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
