//! One list of holdings: its rows, and which of its columns holds what.

use std::{collections::HashSet, ops::Range};

use super::columns::{HoldingsColumn, Measure};
use crate::{
    import::{
        cell::{date, number, vocabulary::Role},
        container::grid::Grid,
        table::layout::Content,
    },
    market::Currency,
};

/// Units times price is within this share of the value.
const PRODUCT_TOLERANCE: f64 = 0.002;
/// A list with no headings has at most this many columns.
const MOST_UNHEADED_COLUMNS: usize = 14;
/// With no product to go by, it has at most this many columns of numbers after the ticker.
const MOST_UNHEADED_NUMBERS: usize = 4;
/// Headings beyond this many are not read.
const MOST_COLUMNS: usize = 200;
/// This many rows show what a column holds.
const SAMPLE: usize = 60;

#[derive(Clone, Default)]
pub struct HoldingsList {
    pub rows: Range<usize>,
    /// The columns, which are empty for a list with no headings.
    pub columns: Vec<HoldingsColumn>,
    /// The columns of names, best first. A row takes its name from the first that it fills.
    pub names: Vec<usize>,
    pub sizes: Vec<(usize, Measure)>,
    pub price: Option<usize>,
    /// The column of a list of trades that says whether each buys or sells.
    pub action: Option<usize>,
    /// The line above it that says whose holdings they are.
    pub title: Option<String>,
    /// What was guessed of its columns.
    pub warning: Option<String>,
}

impl HoldingsList {
    /// Returns the list that `row` is the headings of. Until [`Self::settle`], its rows run to the table's end.
    pub fn headed(table: &Grid, row: usize) -> Option<Self> {
        if table.cells(row).any(|cell| Content::of(cell) == Content::Number) || table.filled_width(row) < 2 {
            return None;
        }
        let columns: Vec<HoldingsColumn> = (0..table.filled_width(row).min(MOST_COLUMNS))
            .map(|column| HoldingsColumn::new(&table.label(row, column)))
            .collect();
        let all = || columns.iter().enumerate();
        let mut sizes: Vec<(usize, Measure)> =
            all().filter_map(|(place, column)| Some((place, column.measure()?))).collect();
        sizes.sort_by_key(|(_, measure)| *measure as u8);
        let mut names: Vec<usize> =
            all().filter(|(_, column)| column.name_rank().is_some()).map(|(place, _)| place).collect();
        names.sort_by_key(|place| columns[*place].name_rank());
        // A list of options may name nothing but their underlyings, and pandas leaves its index unheaded.
        names.extend(all().position(|(_, column)| column.key == "underlying"));
        let first_is_text = row + 1 < table.height() && Content::of(table.cell(row + 1, 0)) == Content::Text;
        if names.iter().all(|place| columns[*place].key == "series" && *place > 0)
            && first_is_text
            && columns[0].heading.role == Role::Unknown
            && columns[0].measure().is_none()
        {
            names.insert(0, 0);
        }
        let price = all().position(|(_, column)| column.is_price());
        let has_value =
            sizes.iter().any(|(place, measure)| *measure == Measure::Value && !columns[*place].is("amount"));
        let action = all()
            .position(|(_, column)| column.is_action())
            .filter(|_| columns.iter().any(HoldingsColumn::is_trade_date) && !has_value);
        (!names.is_empty() && !sizes.is_empty()).then(|| Self {
            rows: row + 1..table.height(),
            columns,
            names,
            sizes,
            price,
            action,
            ..Self::default()
        })
    }

    /// Ends it at `end`, and lets the cells correct what the headings suggested.
    pub fn settle(mut self, table: &Grid, end: usize) -> Self {
        self.rows.end = end;
        // "Local value" may stand over the currency, with the amount in the unheaded column beside it.
        for index in 0..self.sizes.len() {
            let place = self.sizes[index].0;
            let is_unheaded = self.columns.get(place + 1).is_none_or(|next| next.key.is_empty());
            if is_unheaded && self.is_mostly(table, place, &|cell| Currency::of_price(cell).is_some()) {
                let amount = std::mem::replace(&mut self.columns[place], HoldingsColumn::new("currency"));
                self.columns.resize(self.columns.len().max(place + 2), amount.clone());
                (self.columns[place + 1], self.sizes[index].0) = (amount, place + 1);
            }
        }
        if self.size(Measure::Units).is_none()
            && let Some([units, price]) = self.product(table)
        {
            self.sizes.retain(|(place, _)| *place != units);
            self.sizes.insert(0, (units, Measure::Units));
            self.price = Some(price);
        }
        // The fund that holds them all is no name of any.
        let kinds = |place: usize| {
            self.sample()
                .map(|row| table.cell(row, place))
                .filter(|cell| !cell.is_empty())
                .collect::<HashSet<_>>()
                .len()
        };
        let most = self.names.iter().map(|place| kinds(*place)).max().unwrap_or(0);
        let is_shared = |place: &usize| {
            kinds(*place) == 1 && most > 1 && self.columns.get(*place).is_some_and(|column| column.is("fund portfolio"))
        };
        self.names = self.names.iter().copied().filter(|place| !is_shared(place)).collect();
        self
    }

    fn sample(&self) -> impl Iterator<Item = usize> + use<> {
        self.rows.clone().take(SAMPLE)
    }

    fn is_mostly(&self, table: &Grid, place: usize, test: &dyn Fn(&str) -> bool) -> bool {
        let cells: Vec<&str> =
            self.sample().map(|row| table.cell(row, place)).filter(|cell| !number::is_missing(cell)).collect();
        2 * cells.iter().filter(|cell| test(cell)).count() > cells.len()
    }

    /// Finds two neighbouring columns whose product is a later one: units and price, in any language.
    fn product(&self, table: &Grid) -> Option<[usize; 2]> {
        let width = self.sample().map(|row| table.filled_width(row)).max()?.min(30);
        let fits = |units: usize, value: usize| {
            let numbers =
                |row| [units, units + 1, value].map(|place| Some(number::guess(table.cell(row, place))?.value));
            let rows: Vec<[f64; 3]> =
                self.sample().map(numbers).filter_map(|[units, price, value]| Some([units?, price?, value?])).collect();
            2 * rows
                .iter()
                .filter(|[units, price, value]| {
                    (units * price / value - 1.0).abs() < PRODUCT_TOLERANCE && *price != 1.0
                })
                .count()
                > rows.len()
        };
        let is_value = |place: &usize| self.columns.is_empty() || self.sizes.contains(&(*place, Measure::Value));
        (0..width)
            .find(|units| (units + 2..width).filter(is_value).any(|value| fits(*units, value)))
            .map(|units| [units, units + 1])
    }

    /// Recognises names beside numbers, and nothing else.
    fn pairs(table: &Grid) -> Option<Self> {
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
            ..Self::default()
        })
    }

    /// Recognises a wider list with no headings: a ticker that no two rows share, then whole units and their worth.
    fn listing(table: &Grid) -> Option<Self> {
        let mut list = Self { rows: 0..table.height(), ..Self::default() };
        let width = Some(table.filled_width(0)).filter(|width| (3..=MOST_UNHEADED_COLUMNS).contains(width))?;
        let is_ticker = |cell: &str| {
            cell.len() <= 12
                && cell.starts_with(|first: char| first.is_ascii_uppercase())
                && cell == cell.to_uppercase()
                && !cell.contains(' ')
                && date::parse(cell).is_none()
        };
        let is_unique = |place: &usize| {
            let cells: Vec<&str> =
                list.rows.clone().map(|row| table.cell(row, *place)).filter(|cell| !cell.is_empty()).collect();
            cells.len() > 1 && cells.iter().collect::<HashSet<_>>().len() == cells.len()
        };
        let ticker = (0..width).filter(|place| list.is_mostly(table, *place, &is_ticker)).find(is_unique)?;
        // Codes have leading zeros or letters, and all have one length.
        let is_code = |place: usize| {
            list.is_mostly(table, place, &|cell| {
                cell.len() == 9 && cell.bytes().all(|byte| byte.is_ascii_alphanumeric())
            })
        };
        let numeric: Vec<usize> = (ticker + 1..width)
            .filter(|place| Content::of(table.cell(0, *place)) == Content::Number && !is_code(*place))
            .collect();
        let is_whole = |cell: &str| {
            number::guess(cell)
                .is_some_and(|number| number.value.fract() == 0.0 && !number.is_money && !number.is_percent)
        };
        let product = list.product(table);
        let units = product.map(|[units, _]| units).or(numeric
            .first()
            .copied()
            .filter(|place| numeric.len() <= MOST_UNHEADED_NUMBERS && list.is_mostly(table, *place, &is_whole)))?;
        let is_text = |place: &usize| {
            *place != ticker && list.is_mostly(table, *place, &|cell| Content::of(cell) == Content::Text)
        };
        let others: Vec<usize> = (0..width).filter(is_text).filter(is_unique).collect();
        // Without more to go by, a name and some numbers could be anything.
        if product.is_none() && others.is_empty() {
            return None;
        }
        (list.names, list.sizes, list.price) =
            ([vec![ticker], others].concat(), vec![(units, Measure::Units)], product.map(|[_, price]| price));
        list.warning = Some(format!(
            "The position file has no headings, so column {} is taken as the names and column {} as the units.",
            ticker + 1,
            units + 1
        ));
        Some(list)
    }

    pub fn unheaded(table: &Grid) -> Option<Self> {
        (table.height() > 0).then(|| Self::pairs(table).or_else(|| Self::listing(table))).flatten()
    }

    pub fn size(&self, wanted: Measure) -> Option<usize> {
        self.sizes.iter().find(|(_, measure)| *measure == wanted).map(|(place, _)| *place)
    }

    pub fn name(&self, table: &Grid, row: usize) -> Option<(usize, String)> {
        let is_name = |place: &usize| {
            table.cell(row, *place).contains(char::is_alphanumeric)
                && !["N/A", "n/a"].contains(&table.cell(row, *place))
        };
        self.names.iter().copied().find(is_name).map(|place| (place, table.label(row, place)))
    }
}
