//! The ways in which JSON holds a table: records, rows, columns, and objects keyed by date.

use std::collections::HashMap;

use super::node::Node;
use crate::import::cell::{date, heading::Heading, vocabulary::Role};

pub struct JsonTable {
    pub headings: Vec<String>,
    /// The rows, in which each cell comes with its column.
    pub rows: Vec<Vec<(usize, String)>>,
}

/// A table under construction, from cells that name their columns.
#[derive(Default)]
struct Gatherer {
    headings: Vec<String>,
    places: HashMap<String, usize>,
    rows: Vec<Vec<(usize, String)>>,
}

impl Gatherer {
    /// Adds a cell, or one for each key of an object.
    fn put(&mut self, row: usize, heading: &str, node: &Node) {
        if node.is_scalar() {
            let column = self.places.get(heading).copied().unwrap_or_else(|| {
                self.headings.push(heading.to_owned());
                self.places.insert(heading.to_owned(), self.headings.len() - 1);
                self.headings.len() - 1
            });
            self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
            self.rows[row].push((column, node.text()));
        }
        for (key, inner) in node.entries() {
            let start = &heading[..heading.floor_char_boundary(100)];
            self.put(row, format!("{start} {key}").trim(), inner);
        }
    }

    fn put_key(&mut self, row: usize, key: &str) {
        if is_date(key) {
            self.put(row, "Date", &Node::Text(key.to_owned()));
        }
    }

    fn finish(self) -> Option<JsonTable> {
        (!self.rows.is_empty()).then_some(JsonTable { headings: self.headings, rows: self.rows })
    }
}

fn is_date(key: &str) -> bool {
    date::parse(key).is_some() || (key.len() >= 9 && key.parse::<i64>().is_ok())
}

/// Tells whether an object is keyed by dates or, as pandas writes a frame with no index, by row numbers.
fn is_keyed(node: &Node) -> bool {
    let keys = || node.entries().iter().map(|(key, _)| key).take(20);
    keys().next().is_some_and(|first| keys().all(|key| is_date(key) || (first == "0" && key.parse::<u32>().is_ok())))
}

pub fn has_rows(node: &Node) -> bool {
    is_keyed(node)
        || node.items().len() > 1
        || node.items().iter().any(has_rows)
        || node.entries().iter().any(|(_, inner)| has_rows(inner))
}

fn is_column(node: &Node) -> bool {
    !node.items().is_empty() && node.items().iter().all(Node::is_scalar)
}

/// Reads a node, which stands under the key `name`, as a table of any known shape.
pub fn recognise(node: &Node, name: &str) -> Option<JsonTable> {
    match node {
        Node::List(_) => records(node.items()).or_else(|| rows(node.items(), name)).or_else(|| numbers(node, name)),
        Node::Map(_) if is_keyed(node) => keyed_rows(node, name),
        Node::Map(_) => keyed_columns(node).or_else(|| labelled_rows(node)).or_else(|| columns(node)),
        _ => None,
    }
}

/// Reads `[{"date": …, "close": …}, …]`, unless each holds a table of its own.
fn records(items: &[Node]) -> Option<JsonTable> {
    let holds_table = |item: &Node| {
        let is_tags = |inner: &Node| inner.items().iter().all(|tag| matches!(tag, Node::Text(_)));
        item.entries().iter().any(|(_, inner)| has_rows(inner) && (!inner.entries().is_empty() || !is_tags(inner)))
    };
    if !items.iter().all(|item| matches!(item, Node::Map(_))) || items.iter().all(holds_table) {
        return None;
    }
    let mut sheet = Gatherer::default();
    items.iter().enumerate().for_each(|(row, item)| sheet.put(row, "", item));
    sheet.finish()
}

/// Reads `[[1704067200000, 42283.58], …]`.
fn rows(items: &[Node], name: &str) -> Option<JsonTable> {
    let cells = |item: &Node| item.items().iter().map(Node::text).enumerate().collect();
    let is_pairs = items.iter().all(|item| matches!(item.items(), [first, _] if is_date(&first.text())));
    let headings = if is_pairs { vec!["Date".to_owned(), value_heading(name).to_owned()] } else { Vec::new() };
    (!items.is_empty() && items.iter().all(is_column))
        .then(|| JsonTable { headings, rows: items.iter().map(cells).collect() })
}

/// Reads `[0.01, -0.02, …]`.
fn numbers(node: &Node, name: &str) -> Option<JsonTable> {
    let mut sheet = Gatherer::default();
    if node.items().len() > 1 && is_column(node) && node.items().iter().any(|item| matches!(item, Node::Number(_))) {
        node.items().iter().enumerate().for_each(|(row, item)| sheet.put(row, value_heading(name), item));
    }
    sheet.finish()
}

/// Returns the heading for bare values. Under tickers it is the same for all, so that they are read together.
fn value_heading(name: &str) -> &str {
    let is_plural = name.ends_with('s') && name.contains('_');
    if Heading::new(name).role != Role::Unknown || is_plural { name } else { "Value" }
}

/// Reads `{"2024-01-02": 100.5, …}`, or with a record for each date.
fn keyed_rows(node: &Node, name: &str) -> Option<JsonTable> {
    let mut sheet = Gatherer::default();
    for (row, (key, value)) in node.entries().iter().enumerate() {
        sheet.put_key(row, key);
        sheet.put(row, if value.is_scalar() { value_heading(name) } else { "" }, value);
    }
    sheet.finish()
}

/// Reads `{"AAPL": {"2024-01-02": 100.5, …}, "MSFT": …}`.
fn keyed_columns(node: &Node) -> Option<JsonTable> {
    let is_series = |inner: &Node| is_keyed(inner) && inner.entries().iter().all(|(_, value)| value.is_scalar());
    let series: Vec<_> = node.entries().iter().filter(|(_, inner)| is_series(inner)).collect();
    let (mut sheet, mut rows) = (Gatherer::default(), HashMap::new());
    // Series on different calendars would otherwise leave the rows out of order.
    let mut keys: Vec<&String> = series.iter().flat_map(|(_, inner)| inner.entries()).map(|(key, _)| key).collect();
    if keys.iter().all(|key| key.parse::<i64>().is_ok() || key.as_bytes().get(4) == Some(&b'-')) {
        keys.sort_by_key(|key| (key.parse::<i64>().ok(), *key));
    }
    for key in keys {
        let next = rows.len();
        rows.entry(key).or_insert_with(|| {
            sheet.put_key(next, key);
            next
        });
    }
    for (name, inner) in series {
        inner.entries().iter().for_each(|(key, value)| sheet.put(rows[key], name, value));
    }
    sheet.finish()
}

/// Reads `{"columns": […], "data": [[…], …]}`, perhaps with the dates under `index`.
fn labelled_rows(node: &Node) -> Option<JsonTable> {
    let entries = || node.entries().iter();
    let mut sheet = entries().find_map(|(_, inner)| rows(inner.items(), ""))?;
    let is_labels = |(key, inner): &&(String, Node)| {
        let says = ["col", "field", "head"].iter().any(|word| key.to_lowercase().contains(word));
        says && inner.items().len() == sheet.rows[0].len()
    };
    sheet.headings = entries().find(is_labels)?.1.items().iter().map(Node::text).collect();
    let index = entries().find(|(key, inner)| key == "index" && inner.items().len() == sheet.rows.len());
    if let Some((_, index)) = index.filter(|(_, index)| is_date(&index.items()[0].text())) {
        sheet.headings.insert(0, "Date".to_owned());
        for (row, key) in sheet.rows.iter_mut().zip(index.items()) {
            row.iter_mut().for_each(|(column, _)| *column += 1);
            row.push((0, key.text()));
        }
    }
    Some(sheet)
}

/// Reads `{"timestamp": […], "close": […]}`, where the others may lie deeper than the first.
fn columns(node: &Node) -> Option<JsonTable> {
    fn gather<'a>(node: &'a Node, owner: &'a str, length: usize, found: &mut Vec<(&'a str, &'a str, &'a Node)>) {
        for (key, inner) in node.entries() {
            if is_column(inner) && inner.items().len() == length {
                found.push((owner, key, inner));
            }
            gather(inner, key, length, found);
            if let [only] = inner.items() {
                gather(only, key, length, found);
            }
        }
    }
    let own = node.entries().iter().filter(|(_, inner)| is_column(inner));
    let length = own.map(|(_, inner)| inner.items().len()).max()?;
    let mut found = Vec::new();
    gather(node, "", length, &mut found);
    let has_longer = node
        .entries()
        .iter()
        .any(|(_, inner)| inner.items().len().max(inner.entries().len()) > length && has_rows(inner));
    if found.len() < 2 || has_longer {
        return None;
    }
    let mut uses: HashMap<&str, usize> = HashMap::new();
    found.iter().for_each(|(_, key, _)| *uses.entry(key).or_default() += 1);
    let mut sheet = Gatherer::default();
    for (owner, key, column) in found {
        let heading = if uses[key] > 1 { format!("{owner} {key}") } else { key.to_owned() };
        column.items().iter().enumerate().for_each(|(row, item)| sheet.put(row, &heading, item));
    }
    sheet.finish()
}
