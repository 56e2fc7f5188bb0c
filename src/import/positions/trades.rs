//! A list of trades as the holdings that it leaves.

use crate::{
    import::cell::{heading::words, vocabulary::is_listed},
    portfolio::{Position, Size},
};

/// Returns +1 for a row that adds units and −1 for one that takes them away. Dividends and deposits do neither.
pub fn direction(action: &str) -> Option<f64> {
    let says = |list: &str| words(action).iter().any(|word| is_listed(list, word));
    match (says("split"), says("sell sold sale verkauf verkoop vente venta")) {
        // A split is written as closing the old shares and opening the new.
        (true, _) if says("open close") => Some(if says("close") { -1.0 } else { 1.0 }),
        (_, true) => Some(-1.0),
        _ => says("buy bought purchase reinvestment reinvest kauf koop achat compra").then_some(1.0),
    }
}

/// Adds up each name's trades. Their prices are those of past days, and are dropped.
pub fn netted(trades: Vec<(Position, f64)>) -> Vec<Position> {
    let mut positions: Vec<Position> = Vec::new();
    for (mut trade, direction) in trades {
        let units = direction * trade.size.amount().abs();
        match positions.iter_mut().find(|known| known.name == trade.name) {
            Some(known) => known.size = Size::Units(known.size.amount() + units),
            None => {
                trade.terms.retain(|key, _| is_listed("line currency description identifier cusip sedol", key));
                positions.push(Position { size: Size::Units(units), ..trade });
            }
        }
    }
    positions.retain(|position| position.size.amount().abs() > 1e-7);
    positions
}
