//! JSON to tables. Price services wrap their data in all manner of ways, so the tree is searched
//! for what `shapes` knows as a table.

mod node;
mod shapes;

use std::borrow::Cow;

use self::{node::Node, shapes::JsonTable};
use super::{
    encoding::not_a_table,
    grid::{Builder, Grid, quoted},
};
use crate::{
    basics::{Error, Result},
    import::{
        cell::{heading::Heading, vocabulary::Role},
        limits::{self, Budget},
    },
};

/// The tree takes several times the memory of its text.
const LARGEST: usize = 64 << 20;

pub fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    let opens = |rest: &str| rest.trim_start().starts_with(['"', '{', '[']);
    // "[1],Date" may begin a table, where a list of numbers also ends as a list.
    let is_numbers = |rest: &str| {
        rest.trim_start().starts_with(|first: char| first.is_ascii_digit() || first == '-')
            && rest.find(']') == Some(rest.trim_end().len() - 1)
    };
    text.strip_prefix(['{', '[']).is_some_and(opens) || text.strip_prefix('[').is_some_and(is_numbers)
}

pub fn read(text: &str, budget: &mut Budget) -> Result<Vec<(String, Grid<'static>)>> {
    if text.len() > LARGEST {
        return Err(Error::file(
            "The limit for JSON is 64 MB. Keep only the series and dates needed, or save it as CSV.",
        ));
    }
    let text = without_nan(text);
    // Some services give one record to a line.
    let values = serde_json::Deserializer::from_str(&text).into_iter::<Node>();
    let mut values = values.collect::<std::result::Result<Vec<_>, _>>().map_err(|cause| {
        Error::file(format!("The JSON is damaged or cut short ({cause}). Download it again.")).at_line(cause.line())
    })?;
    let root = if values.len() == 1 { values.swap_remove(0) } else { Node::List(values) };
    let mut tables = Vec::new();
    search(&root, "", None, &mut |name, symbol, sheet| {
        tables.push((name.to_owned(), table(sheet, symbol, budget)?));
        limits::check_series(tables.len())
    })?;
    if tables.is_empty() {
        // A service that refuses a request says why in the file.
        let remark = root.entries().first().map(|(_, first)| first.text()).filter(|text| text.contains(' '));
        let says = remark.map(|remark| format!(" that says {}", quoted(&remark))).unwrap_or_default();
        return Err(not_a_table(&format!("JSON with no rows in it{says}")));
    }
    Ok(tables)
}

/// Replaces Python's `NaN`, which JSON does not have.
fn without_nan(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") {
        return text.into();
    }
    let (mut plain, mut pieces) = (String::new(), text.split("NaN").peekable());
    while let Some(piece) = pieces.next() {
        plain.push_str(piece);
        if pieces.peek().is_some() {
            plain.push_str(if piece.trim_end().ends_with([':', ',', '[']) { "null" } else { "NaN" });
        }
    }
    plain.into()
}

type Found<'a> = dyn FnMut(&str, Option<&str>, JsonTable) -> Result<()> + 'a;

/// Finds the tables under a node, whose nearest telling key is `name`.
fn search(node: &Node, name: &str, symbol: Option<&str>, found: &mut Found) -> Result<()> {
    let own = symbol_of(node);
    let symbol = own.as_deref().or(symbol);
    if let Some(sheet) = shapes::recognise(node, name) {
        return found(symbol.unwrap_or(name), symbol, sheet);
    }
    node.items().iter().try_for_each(|item| search(item, name, symbol, found))?;
    let is_wrapper =
        !name.is_empty() && node.entries().iter().filter(|(_, child)| shapes::has_rows(child)).count() == 1;
    node.entries().iter().try_for_each(|(key, child)| search(child, if is_wrapper { name } else { key }, symbol, found))
}

/// Returns the ticker that an object states, itself or in a block about the data.
fn symbol_of(node: &Node) -> Option<String> {
    let stated = |node: &Node| {
        node.entries().iter().find_map(|(key, value)| {
            let is_symbol = || ["symbol", "ticker"].iter().any(|word| key.to_lowercase().ends_with(word));
            (matches!(value, Node::Text(_)) && is_symbol() && Heading::new(key).exact_role() == Role::Ticker)
                .then(|| value.text())
        })
    };
    let about =
        || node.entries().iter().find(|(key, _)| key.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("meta")));
    stated(node).or_else(|| stated(&about()?.1))
}

fn table(
    JsonTable { mut headings, rows }: JsonTable,
    symbol: Option<&str>,
    budget: &mut Budget,
) -> Result<Grid<'static>> {
    const LETTERS: [(&str, &str); 8] = [
        ("t", "Date"),
        ("o", "Open"),
        ("h", "High"),
        ("l", "Low"),
        ("c", "Close"),
        ("v", "Volume"),
        ("vw", "VWAP"),
        ("n", "Trades"),
    ];
    if ["t", "c"].iter().all(|letter| headings.iter().any(|heading| heading == letter)) {
        for heading in &mut headings {
            if let Some((_, word)) = LETTERS.iter().find(|(letter, _)| letter == heading) {
                (*word).clone_into(heading);
            }
        }
    }
    let has_ticker = || headings.iter().any(|heading| Heading::new(heading).exact_role() == Role::Ticker);
    let symbol = symbol.filter(|_| !headings.is_empty() && !has_ticker());
    let mut builder = Builder::new(budget);
    for (column, heading) in headings.iter().map(String::as_str).chain(symbol.map(|_| "Ticker")).enumerate() {
        builder.put(1, column, heading, false)?;
    }
    for (mut row, line) in rows.into_iter().zip(1 + usize::from(!headings.is_empty())..) {
        row.sort_by_key(|(column, _)| *column);
        row.dedup_by_key(|(column, _)| *column);
        for (column, text) in row.iter().filter(|(column, _)| symbol.is_none() || *column < headings.len()) {
            // Services quote their numbers to keep the digits, never to use a locale.
            builder.put(line, *column, text, text.parse::<f64>().is_ok())?;
        }
        symbol.into_iter().try_for_each(|symbol| builder.put(line, headings.len(), symbol, false))?;
    }
    Ok(builder.finish())
}
