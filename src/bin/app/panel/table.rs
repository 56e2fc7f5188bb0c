//! Every holding in one wide table, with its match: for a long list, or one that came from a broker.

use std::cmp::Ordering;

use leptos::prelude::*;
use tailgauge::internal::{Error, Frame, Inputs, Position, Result, Size, format};

use super::{
    data,
    holding::{NameField, RowButtons, SizeField, Terms},
    holdings::{List, Search},
    matching::MatchingCells,
    row::{Row, edit_holdings, with_holdings},
};
use crate::{
    host,
    state::{App, Notice},
    widgets::{Button, Labelled, PageButtons, TextField, Timing, numbers, paragraph},
};

const ROWS_PER_PAGE: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Order {
    AsEntered,
    Name,
    Size,
    Worth,
    Trouble,
}

/// Returns the indices of the holdings in this order. Amounts come largest first.
fn sorted(order: Order, is_reversed: bool, held: &[Position], frame: &Frame) -> Vec<usize> {
    let valued = |index: usize| frame.valuations.get(index);
    let amount = |index: usize| match order {
        Order::Size => held[index].size.amount(),
        Order::Worth => valued(index).and_then(|valued| valued.value).map_or(-1.0, f64::abs),
        _ => valued(index)
            .map_or(0.0, |valued| f64::from(2 * u8::from(valued.problem.is_some()) + u8::from(valued.doubt.is_some()))),
    };
    let compare = |left: &usize, right: &usize| match order {
        Order::AsEntered => Ordering::Equal,
        Order::Name => held[*left].name.to_lowercase().cmp(&held[*right].name.to_lowercase()),
        _ => amount(*right).total_cmp(&amount(*left)),
    };
    let mut indices: Vec<usize> = (0..held.len()).collect();
    indices.sort_by(|left, right| if is_reversed { compare(right, left) } else { compare(left, right) });
    indices
}

#[component]
pub fn HoldingsTable() -> impl IntoView {
    let app = expect_context::<App>();
    let has_trouble = app.frame.with_untracked(|frame| frame.valuations.iter().any(|valued| valued.problem.is_some()));
    let order = RwSignal::new((if has_trouble { Order::Trouble } else { Order::AsEntered }, false));
    let count = Memo::new(move |_| with_holdings(app, <[Position]>::len));
    // Rows hold still while they are edited.
    let indices = Memo::new(move |_| {
        let ((order, is_reversed), _) = (order.get(), count.get());
        untrack(|| with_holdings(app, |held| app.frame.with(|frame| sorted(order, is_reversed, held, frame))))
    });
    let list = List::new(app, indices.into(), ROWS_PER_PAGE);
    let heading = move |label: &'static str, own: Order| {
        let state = move || {
            (order.get().0 == own)
                .then(|| if order.get().1 == (own == Order::Name) { "descending" } else { "ascending" })
        };
        let sort = move || order.update(|order| *order = (own, *order == (own, false)));
        view! { <th scope="col" aria-sort=state><Button class="link" label=label press=sort /></th> }
    };
    let add = move || {
        order.set((Order::AsEntered, false));
        list.add(app);
    };
    let close = move || {
        app.is_table_open.set(false);
        host::focus("answer");
    };
    view! {
        <section id="holdings-table" tabindex="-1" aria-labelledby="holdings-title">
            <div class="heading"><h2 id="holdings-title">"Holdings"</h2> <Button label="Done" name="Done with the holdings" press=close /></div>
            {move || paragraph("muted", &app.frame.with(summary))}
            <div class="actions">
                <Search list is_needed=true />
                <Button label="Add a holding" press=add />
                <Button label="Paste rows…" press=data::show_paste />
                <Button label="Clear all" press=move || clear(app) />
                <Labelled label="Rescale to a total of" let:id>
                    <TextField id timing=Timing::OnLeaving apply=move |text: &str| rescale(app, text) />
                </Labelled>
            </div>
            <div class="scroller" role="group" tabindex="0" aria-label="Every holding">
                <table>
                    <thead>
                        <tr>
                            {heading("Holding", Order::Name)} {heading("Size", Order::Size)} {heading("Worth", Order::Worth)}
                            <th scope="col" colspan="2">"Priced by"</th>
                            {heading("Remarks", Order::Trouble)}
                            <td></td>
                        </tr>
                    </thead>
                    <tbody>{list.rows(|index| view! { <TableRow index /> }.into_any())}</tbody>
                </table>
            </div>
            <PageButtons pager=list.pager />
        </section>
    }
}

fn summary(frame: &Frame) -> String {
    let unpriced = frame.valuations.iter().filter(|valued| valued.problem.is_some()).count();
    let parts = [
        Some(format::counted(frame.holdings.len(), "holding")),
        (unpriced > 0).then(|| format!("{} not priced", format::count(unpriced))),
        frame.total_value.map(|total| format!("worth {}", numbers::echoed_money(total))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

#[component]
fn TableRow(index: usize) -> impl IntoView {
    let (row, is_open) = (Row::new(expect_context(), index), RwSignal::new(false));
    let worth =
        move || row.valued().and_then(|valued| valued.value).map_or(format::MISSING.to_owned(), numbers::echoed_money);
    view! {
        <tr class:unpriced=move || row.valued().is_some_and(|valued| valued.units.is_none())>
            <td><NameField row /></td>
            <td class="size"><SizeField row /> <p class="muted">{move || row.echo()}</p></td>
            <td class="number">{worth}</td>
            <MatchingCells row />
            <td class="ends"><RowButtons row is_open /></td>
        </tr>
        {move || is_open.get().then(|| view! { <tr><td colspan="7"><Terms row /></td></tr> })}
    }
}

fn clear(app: App) {
    let count = app.peek(|open| open.analysis.inputs.holdings.len());
    app.edit("", &|inputs| inputs.holdings.clear());
    if count > 0 {
        let text =
            format!("Removed {}. With none, every asset is held in equal amounts.", format::counted(count, "holding"));
        app.notify_with_undo(Notice::info(text));
    }
}

/// Multiplies every size alike, so that what is priced is worth this much.
fn rescale(app: App, text: &str) -> Result<()> {
    let (wanted, total) = (numbers::number(text)?, app.frame.with_untracked(|frame| frame.total_value));
    let multiple = total
        .filter(|_| !app.is_stale.get_untracked())
        .map(|total| wanted / total)
        .filter(|multiple| multiple.is_finite() && *multiple > 0.0);
    let multiple = multiple
        .ok_or_else(|| Error::holding("The holdings and the new total must both be worth more than nothing."))?;
    edit_holdings(app, "", &|Inputs { holdings, value, .. }| {
        let sum = holdings
            .iter()
            .map(|held| matches!(held.size, Size::Weight(_)).then(|| held.size.amount()))
            .sum::<Option<f64>>();
        // Weights alone are made to add up to 100%.
        let of_weights = sum.filter(|sum| *sum > 0.0).map_or(1.0, f64::recip);
        if holdings.iter().any(|held| matches!(held.size, Size::Weight(_))) {
            *value *= multiple / of_weights;
        }
        for held in holdings {
            held.size = held.size.times(if matches!(held.size, Size::Weight(_)) { of_weights } else { multiple });
        }
    });
    let text = format!("Every holding is now {} times its earlier size.", format::significant(multiple, 4));
    app.notify_with_undo(Notice::info(text));
    Ok(())
}
