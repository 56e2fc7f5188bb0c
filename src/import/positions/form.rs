//! Whether a table lists holdings, and which of its columns holds what.

use std::{collections::HashSet, ops::Range};

use crate::{
    basics::Result,
    import::{
        cell::{
            heading::Heading,
            letters::fold,
            vocabulary::{self, Role, is_listed},
        },
        container::grid::Table,
        table::layout::{self, Content},
    },
};

/// Folded headings without spaces, in the order of preference where a row has several.
const SIZES: [(Measure, &str); 3] = [
    (
        Measure::Units,
        "units unit quantity qty qtyquantity shares sharesheld position contracts lots stuck stucke stuckzahl anzahl \
         quantite cantidad quantidade quantita aantal antal ilosc adet количество 数量 持仓 股数 株数 保有数量 수량 보유수량",
    ),
    (
        Measure::Value,
        "value marketvalue currentvalue positionvalue mktval mktvalue mv amount exposure notional wert kurswert betrag \
         valeur montant valor importe valore controvalore waarde tutar стоимость сумма 市值 金额 金額 評価額 평가금액",
    ),
    (
        Measure::Weight,
        "weight weights weighting allocation portfolioweight ofportfolio ofaccount gewicht gewichtung anteil poids peso \
         weging waga agirlik вес доля 权重 比率 比重 비중",
    ),
];
/// Terms that are names, however much they look like numbers.
pub const NAME_TERMS: &str = "type underlying volatility-series currency cross-with description";
pub const DATE_TERMS: &str = "expiry maturity";
pub const NUMBER_TERMS: &str = "strike volatility rate yield multiplier quote coupon frequency face spread delta gamma cross-gamma expiry maturity";

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Units,
    Value,
    Weight,
    /// A column with no heading, to be judged by how its numbers are written.
    Unstated,
}

/// Which column holds what.
pub struct Form {
    pub rows: Range<usize>,
    /// Best first: a row takes its name from the first that it fills.
    pub names: Vec<usize>,
    pub sizes: Vec<(usize, Measure)>,
    pub headings: Vec<Heading>,
}

/// A heading without its unit in brackets, its currency or its per cent sign.
pub fn key(heading: &Heading) -> String {
    let bare = heading.text.split(['(', '[', '（']).next().unwrap_or("");
    let words: Vec<&str> = bare
        .split([' ', '_', '-'])
        .map(|word| word.trim_matches(['%', '.', '*']))
        .filter(|word| !word.is_empty())
        .collect();
    words.join("-").to_lowercase()
}

fn measure(heading: &Heading) -> Option<Measure> {
    let key = key(heading);
    let words = key.split('-').filter(|word| !vocabulary::is_currency(&word.to_uppercase()) && *word != "in");
    let phrase = fold(&words.collect::<String>());
    let known = SIZES.into_iter().find(|(_, words)| is_listed(words, &phrase)).map(|(measure, _)| measure);
    known.or((heading.text == "%").then_some(Measure::Weight))
}

impl Form {
    fn headed(table: &Table, row: usize) -> Option<Self> {
        let headings: Vec<Heading> =
            (0..table.filled_width(row).min(200)).map(|column| Heading::new(&table.label(row, column))).collect();
        let all = || headings.iter().enumerate();
        let mut sizes: Vec<(usize, Measure)> =
            all().filter_map(|(column, heading)| Some((column, measure(heading)?))).collect();
        sizes.sort_by_key(|(_, measure)| *measure as u8);
        let is_name = |heading: &Heading| {
            matches!(heading.role, Role::Ticker | Role::Name) && measure(heading).is_none() && heading.owner.is_empty()
        };
        let mut names: Vec<usize> = all()
            .filter(|(_, heading)| is_name(heading) || key(heading) == "series")
            .map(|(column, _)| column)
            .collect();
        let rank = |column: &usize| match key(&headings[*column]).as_str() {
            "ticker" | "symbol" => 0,
            "name" => 1,
            _ => 2 + u8::from(headings[*column].role != Role::Ticker),
        };
        names.sort_by_key(rank);
        // A list of options may name nothing but their underlyings, and pandas leaves its index unheaded.
        names.extend(all().position(|(_, heading)| key(heading) == "underlying"));
        let first_is_text = row + 1 < table.height() && Content::of(table.cell(row + 1, 0)) == Content::Text;
        if names.is_empty()
            && first_is_text
            && headings.first().is_some_and(|first| first.role == Role::Unknown && measure(first).is_none())
        {
            names.push(0);
        }
        let is_header = !names.is_empty()
            && !sizes.is_empty()
            && !table.cells(row).any(|cell| Content::of(cell) == Content::Number);
        is_header.then(|| Self { rows: row + 1..table.height(), names, sizes, headings })
    }

    /// Names beside numbers, and nothing else.
    fn bare(table: &Table) -> Option<Self> {
        let filled = |row: usize| (0..table.width(row)).filter(move |&column| !table.cell(row, column).is_empty());
        let [left, right] = filled(0).take(3).collect::<Vec<_>>()[..] else { return None };
        let is_number = |row, column| Content::of(table.cell(row, column)) == Content::Number;
        let (name, size) = if is_number(0, right) { (left, right) } else { (right, left) };
        let is_pair = |row| {
            filled(row).all(|column| column == left || column == right)
                && Content::of(table.cell(row, name)) != Content::Date
        };
        (is_number(0, size) && (0..table.height()).all(is_pair)).then(|| Self {
            rows: 0..table.height(),
            names: vec![name],
            sizes: vec![(size, Measure::Unstated)],
            headings: Vec::new(),
        })
    }

    pub fn find(table: &Table, header_line: Option<usize>) -> Result<Option<Self>> {
        Ok(match header_line {
            Some(0) => Self::bare(table),
            Some(line) => Self::headed(table, layout::row_at(table, line)?),
            None => (0..table.height().min(40)).find_map(|row| Self::headed(table, row)).or_else(|| Self::bare(table)),
        })
    }

    pub fn name(&self, table: &Table, row: usize) -> Option<(usize, String)> {
        let column =
            self.names.iter().copied().find(|&column| table.cell(row, column).contains(char::is_alphanumeric))?;
        Some((column, table.label(row, column)))
    }
}

/// Whether a table lists holdings rather than a history.
pub fn lists_holdings(table: &Table) -> bool {
    let Ok(Some(form)) = Form::find(table, None) else { return false };
    let names: Vec<String> = form.rows.clone().filter_map(|row| Some(form.name(table, row)?.1)).collect();
    let repeat = names.iter().collect::<HashSet<_>>().len() * 2 <= names.len();
    if form.headings.is_empty() {
        let is_name = |name: &String| {
            Content::of(name) == Content::Text && name.bytes().filter(u8::is_ascii_digit).count() * 3 < name.len() * 2
        };
        return !repeat && names.iter().filter(|name| is_name(name)).count() * 2 > names.len();
    }
    // A long history has names and values too, but each name comes with many dates.
    let is_dated = |(column, heading): (usize, &Heading)| {
        heading.role.is_calendar()
            || (!is_listed(DATE_TERMS, &key(heading))
                && form.rows.clone().take(1).any(|row| Content::of(table.cell(row, column)) == Content::Date))
    };
    let has_numbers_for_names =
        !names.is_empty() && names.iter().all(|name| name.contains('.') && Content::of(name) == Content::Number);
    let is_long_history = repeat && form.headings.iter().enumerate().any(is_dated);
    // A history may have a small table of weights beside or above it.
    let is_history_row = |row: &usize| {
        let has_date = table.cells(*row).take(12).any(|cell| Content::of(cell) == Content::Date);
        has_date && !table.cells(*row).any(|cell| Content::of(cell) == Content::Text)
    };
    let history_rows = form.rows.clone().filter(is_history_row).count();
    let is_side_table = history_rows >= 10 && history_rows * 2 > form.rows.len();
    !has_numbers_for_names && !is_long_history && !is_side_table
}
