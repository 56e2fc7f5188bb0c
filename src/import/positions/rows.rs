//! The rows of one list as positions.

use super::{
    columns::{DATE_TERMS, HoldingsColumn, Measure, NAME_TERMS, NUMBER_TERMS, TENOR_TERMS},
    list::HoldingsList,
    sections::filled,
    side,
};
use crate::{
    basics::{Date, Error, Result, Settings},
    import::{
        cell::{
            date,
            heading::words,
            number::{self, Mark, Number},
            vocabulary::{self, is_listed},
        },
        container::grid::{Grid, quoted},
        overrides::Overrides,
        table::{
            date_order,
            decimal::{MarkDetector, Style},
            layout::Content,
        },
    },
    market::Currency,
    portfolio::{FileRemarks, Position, Size, Statement, synonyms},
};

/// A list with more columns than this is an export, which may have totals and remarks that do not say so.
const MOST_TYPED_COLUMNS: usize = 4;
/// No term is this many years long, so such a number is a spreadsheet's date.
const LEAST_SERIAL: i64 = 30_000;
/// Weights are in per cent if their sum is within this of 100.
const PERCENT_SUM_TOLERANCE: f64 = 1.0;
/// Unheaded fractions are weights if their sum is within this of 1.
const FRACTION_SUM_TOLERANCE: f64 = 1e-3;
/// A weight above this, with no per cent sign, is refused.
const LARGEST_WEIGHT: f64 = 5.0;
/// The terms that take a position's other names, in turn.
const OTHER_NAMES: [&str; 4] = ["description", "identifier", "cusip", "sedol"];

pub struct RowReader<'a> {
    table: &'a Grid<'a>,
    list: &'a HoldingsList,
    styles: Vec<Style>,
}

/// A row that is no position.
pub enum SkippedRow {
    Blank,
    Total,
    Remark,
}

impl<'a> RowReader<'a> {
    pub fn new(table: &'a Grid<'a>, list: &'a HoldingsList, overrides: &Overrides) -> Result<Self> {
        let columns = || list.columns.iter().enumerate();
        let terms = columns()
            .filter(|(_, column)| is_listed(NUMBER_TERMS, &column.key) || column.adds_units())
            .map(|(place, _)| place);
        let sizes = list.sizes.iter().map(|(place, _)| *place);
        let numeric: Vec<usize> = columns()
            .filter(|(place, column)| !list.names.contains(place) && !is_listed(NAME_TERMS, &column.key))
            .map(|(place, _)| place)
            .collect();
        let mut detector = MarkDetector::new(table, list.rows.clone(), &numeric, overrides.decimal);
        let mut styles = Vec::new();
        for place in sizes.chain(terms).chain(list.price) {
            // What is only compared with our prices is not worth a question.
            let is_vital = Some(place) != list.price
                && (list.size(Measure::Units).is_none() || !list.sizes[1..].iter().any(|(own, _)| *own == place));
            match detector.style(place, &mut Vec::new()) {
                Ok(style) => styles.push(style),
                Err(error) if is_vital => return Err(error),
                Err(_) => {}
            }
        }
        Ok(Self { table, list, styles })
    }

    /// Reads a cell, with per cent as a fraction.
    fn number(&self, row: usize, column: usize) -> Option<Number> {
        let style = self.styles.iter().find(|style| style.column == column)?;
        let is_exact = self.table.is_exact(row, column);
        let number = number::parse(self.table.cell(row, column), if is_exact { Mark::Point } else { style.mark })?;
        // A spreadsheet stores 25% as 0.25, whatever the heading says.
        let is_fraction =
            |row| number::guess(self.table.cell(row, column)).is_none_or(|number| number.value.abs() <= 1.0);
        let is_stored_fraction = || is_exact && self.list.rows.clone().take(200).all(is_fraction);
        let says_percent = self.list.columns.get(column).is_some_and(|column| column.heading.says_percent());
        let is_percent = number.is_percent || (says_percent && !is_stored_fraction());
        // Dividing would turn 2.2% into 0.022000000000000002.
        let value = if is_percent { format!("{}e-2", number.value).parse().ok()? } else { number.value };
        Some(Number { value, is_percent, ..number })
    }

    fn has(&self, row: usize, column: Option<usize>) -> bool {
        column.is_some_and(|column| !number::is_missing(self.table.cell(row, column)))
    }

    pub fn other(&self, row: usize) -> Option<SkippedRow> {
        let (table, list) = (self.table, self.list);
        let Some(first) = filled(table, row).next() else { return Some(SkippedRow::Blank) };
        let (units, has_number) =
            (list.size(Measure::Units), table.cells(row).any(|cell| Content::of(cell) == Content::Number));
        let is_last = || {
            (row + 1..list.rows.end).all(|row| list.sizes.iter().all(|(column, _)| self.number(row, *column).is_none()))
        };
        // TOTAL in capitals may be a ticker, unless it closes the list.
        let is_summary = vocabulary::is_summary(first)
            && (first != first.to_uppercase() || (row + 1 == list.rows.end && first.len() > 3));
        let says_total = |cell: &str| {
            [words(cell).first(), words(cell).last()]
                .into_iter()
                .flatten()
                .any(|word| is_listed("total totals subtotal", word))
        };
        let is_sum = units.is_some()
            && !self.has(row, units)
            && !self.has(row, list.price)
            && list.sizes.len() > 1
            && list.columns.len() > MOST_TYPED_COLUMNS;
        let is_alone = filled(table, row).count() == 1
            && (first.contains(' ') || list.columns.len() > MOST_TYPED_COLUMNS && first != first.to_uppercase());
        if is_summary
            || (is_sum && has_number && (list.name(table, row).is_none() || filled(table, row).any(says_total)))
        {
            Some(SkippedRow::Total)
        } else {
            let is_prose = !has_number
                && ((is_alone && list.columns.len() > MOST_TYPED_COLUMNS)
                    || (first.split(' ').count() > 2 && is_last()));
            (first.starts_with('#') || first.starts_with("```") || is_prose).then_some(SkippedRow::Remark)
        }
    }

    pub fn position(&self, row: usize) -> Result<Position> {
        let (table, list) = (self.table, self.list);
        let (name_column, name) = list
            .name(table, row)
            .ok_or_else(|| Error::file("This row has no name. Name the series held, or remove the row."))?;
        let beyond =
            list.columns.len().max(list.rows.start.checked_sub(1).map_or(0, |row| table.width(row)))..table.width(row);
        if table.delimiter.is_some()
            && !list.columns.is_empty()
            && beyond.into_iter().any(|column| Content::of(table.cell(row, column)) == Content::Number)
        {
            return Err(Error::file(
                "This row has more cells than there are headings. Put numbers that contain the delimiter in quotes.",
            ));
        }
        let mut terms = self.terms(row, name_column);
        let mut remarks = FileRemarks { is_hidden: table.hidden.hides_line(table.line(row)), ..FileRemarks::default() };
        let (column, size) = self.size(row, &name, side::is_short(&terms))?;
        let size = side::of_swap(&name, &mut terms, &mut remarks, size.amount())
            .map_or(size, |sign| size.times(sign * size.amount().signum()));
        self.add_statement(row, column, size, &mut terms);
        Ok(Position { name, size, terms, remarks })
    }

    fn terms(&self, row: usize, name_column: usize) -> Settings {
        let (table, list, mut terms, mut slots) = (self.table, self.list, Settings::new(), OTHER_NAMES.into_iter());
        let is_own_term = |place: usize| {
            list.columns
                .get(place)
                .is_some_and(|column| column.key == "underlying" || (column.key == "series" && place != name_column))
        };
        for place in list
            .names
            .iter()
            .copied()
            .filter(|place| *place != name_column && !is_own_term(*place) && self.has(row, Some(*place)))
        {
            terms.extend(slots.next().map(|key| (key.to_owned(), table.label(row, place))));
        }
        for (place, column) in list
            .columns
            .iter()
            .enumerate()
            .filter(|(place, column)| !column.key.is_empty() && self.has(row, Some(*place)))
        {
            let is_read = list.names.contains(&place)
                || list.sizes.iter().any(|(size, _)| *size == place)
                || list.price == Some(place)
                || column.adds_units();
            if is_own_term(place) || !is_read {
                let is_tenor = is_listed(TENOR_TERMS, &column.key) && table.cell(row, place).ends_with('M');
                let number = self.number(row, place).filter(|_| !is_tenor).map(|number| number.value.to_string());
                terms.entry(column.key.clone()).or_insert(number.unwrap_or_else(|| table.label(row, place)));
            }
        }
        terms.insert("line".to_owned(), table.line(row).to_string());
        terms
    }

    /// Returns the currency of an amount, by its heading or by a code in its cell.
    fn currency(&self, row: usize, column: usize) -> Option<Currency> {
        let in_cell =
            || self.table.cell(row, column).split(|letter: char| !letter.is_alphabetic()).find_map(Currency::named);
        self.list.columns.get(column)?.currency().or_else(in_cell)
    }

    /// Records what the file says beside the size, which came from the column `sized`.
    fn add_statement(&self, row: usize, sized: usize, size: Size, terms: &mut Settings) {
        let list = self.list;
        let values = || {
            list.sizes
                .iter()
                .filter(|(place, measure)| *measure == Measure::Value && self.number(row, *place).is_some())
                .map(|(place, _)| *place)
        };
        let headed = |place: &usize| list.columns.get(*place)?.currency();
        let in_cells = values()
            .filter(|place| headed(place).is_none())
            .chain(list.price)
            .find_map(|place| self.currency(row, place));
        if let Some(currency) = in_cells.filter(|_| !terms.contains_key("currency")) {
            terms.insert("currency".to_owned(), currency.to_string());
        }
        if list.price.and_then(|place| list.columns.get(place)).is_some_and(HoldingsColumn::is_in_pence) {
            terms.insert("currency".to_owned(), "GBX".to_owned());
        }
        // A fund's file gives prices and values in the fund's currency, and names that of each listing apart.
        let listing = terms.remove("market-currency");
        let of_fund = listing
            .as_ref()
            .and_then(|code| terms.insert("currency".to_owned(), code.clone()))
            .and_then(|code| Currency::named(&code));
        let (own, account) = (terms.get("currency").cloned(), values().find_map(|place| headed(&place)).or(of_fund));
        let is_converted = listing.is_some() && of_fund.map(|currency| currency.to_string()) != listing;
        let mut put = |key: &str, text: Option<String>| terms.extend(text.map(|text| (key.to_owned(), text)));
        let text = |place: Option<usize>| Some(self.number(row, place?)?.value.to_string());
        put(Statement::ACCOUNT_CURRENCY, account.map(|currency| currency.to_string()));
        put(Statement::PRICE, text(list.price).filter(|_| !is_converted));
        match size {
            Size::Units(units) => {
                // A future is worth nothing, and then its notional is what tells its size.
                let is_something = |place: &usize| self.number(row, *place).is_some_and(|number| number.value != 0.0);
                let value =
                    values().find(|place| headed(place).is_some()).or(values().find(is_something)).or(values().next());
                let weight = list.size(Measure::Weight).filter(|_| value.is_none());
                put(Statement::UNITS, (value.is_some() || text(weight).is_some()).then(|| units.to_string()));
                put(Statement::VALUE, text(value));
                put(Statement::CURRENCY, account.filter(|_| value.is_some()).map(|currency| currency.to_string()));
                put(Statement::WEIGHT, text(weight));
            }
            Size::Value(_) => {
                let written = self.currency(row, sized).or(of_fund).map(|currency| currency.to_string());
                put(
                    Position::SIZE_CURRENCY,
                    written.or(own.filter(|code| Currency::of_price(code).is_some() && listing.is_none())),
                );
            }
            Size::Weight(_) => {}
        }
    }

    /// Returns a row's size, with the column that it comes from.
    fn size(&self, row: usize, name: &str, is_short: bool) -> Result<(usize, Size)> {
        let filled = self.list.sizes.iter().find(|(column, _)| self.has(row, Some(*column)));
        let &(column, measure) = filled.ok_or_else(|| {
            Error::file(format!("{} has no units, value or weight. Give it one, or remove the row.", quoted(name)))
        })?;
        let number = self.number(row, column).ok_or_else(|| {
            let cell = quoted(self.table.cell(row, column));
            Error::file(format!(
                "{cell} is not a number like the others in its column. Write the size of {} as 1250.5 or 25%.",
                quoted(name)
            ))
        })?;
        let pledged = self
            .list
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.adds_units())
            .filter_map(|(place, _)| self.number(row, place));
        let amount = if is_short { -number.value.abs() } else { number.value };
        let size = match measure {
            _ if number.is_percent => Size::Weight(amount),
            Measure::Weight => Size::Weight(amount),
            Measure::Value => Size::Value(amount),
            _ if number.is_money => Size::Value(amount),
            Measure::Units | Measure::Unstated => Size::Units(pledged.fold(amount, |sum, more| sum + more.value)),
        };
        Ok((column, size))
    }

    /// Settles what can only be told from a whole column. `rows` are those of the `positions`.
    pub fn finish(&self, positions: &mut [Position], rows: &[usize], overrides: &Overrides) -> Result<()> {
        for (place, column) in
            self.list.columns.iter().enumerate().filter(|(_, column)| is_listed(DATE_TERMS, &column.key))
        {
            for (position, date) in positions.iter_mut().zip(self.deadlines(place, rows, overrides)?) {
                position.terms.extend(date.map(|date| (column.key.clone(), date.to_string())));
            }
        }
        // Some brokers say under Type whether a share is in the cash or the margin account.
        let is_account = |position: &Position| {
            let kind = position.terms.get("type").map(|kind| kind.to_lowercase()).unwrap_or_default();
            kind == "margin"
                || (kind == "cash"
                    && Statement::of(position).is_at_par(position.size) == Some(false)
                    && synonyms::currency_in(&position.name).is_none()
                    && !position.terms.contains_key("currency"))
        };
        if positions.iter().any(is_account) {
            for terms in positions.iter_mut().map(|position| &mut position.terms) {
                if terms.get("type").is_some_and(|kind| is_listed("cash margin short", &kind.to_lowercase())) {
                    let kind = terms.remove("type");
                    terms.extend(kind.map(|kind| ("account-type".to_owned(), kind)));
                }
            }
        }
        self.scale_weights(positions, rows)
    }

    fn deadlines(&self, column: usize, rows: &[usize], overrides: &Overrides) -> Result<Vec<Option<Date>>> {
        let table = self.table;
        let date = |&row: &usize| {
            if let Ok(serial @ ..80_000) = table.cell(row, column).parse::<i64>()
                && serial >= LEAST_SERIAL
            {
                return date::Written::of(Date::from_days(serial - date::SERIAL_OF_1970)?, 0);
            }
            Some(table.cell(row, column))
                .filter(|cell| !cell.contains('.') || number::guess(cell).is_none())
                .and_then(date::parse)
        };
        let written: Vec<_> = rows.iter().map(date).collect();
        date_order::of_deadlines(
            &written,
            &|index| (table.cell(rows[index], column), table.line(rows[index])),
            overrides.date_order,
        )
    }

    /// Scales weights that have no per cent sign, by their sum.
    fn scale_weights(&self, positions: &mut [Position], rows: &[usize]) -> Result<()> {
        let (column, measure) = self.list.sizes[self.list.sizes.len() - 1];
        let is_bare =
            |row: usize| self.number(row, column).is_some_and(|number| !number.is_percent && !number.is_money);
        let mut bare: Vec<(&mut Size, f64, usize)> = Vec::new();
        for (position, &row) in positions.iter_mut().zip(rows).filter(|(_, row)| is_bare(**row)) {
            if let (Size::Weight(amount), Measure::Weight) | (Size::Units(amount), Measure::Unstated) =
                (position.size, measure)
            {
                bare.push((&mut position.size, amount, row));
            }
        }
        let sum: f64 = bare.iter().map(|(_, amount, _)| amount).sum();
        let divisor = match measure {
            Measure::Weight if (sum - 100.0).abs() <= PERCENT_SUM_TOLERANCE => 100.0,
            Measure::Unstated
                if (sum - 1.0).abs() < FRACTION_SUM_TOLERANCE
                    && bare.iter().all(|(_, amount, _)| amount.fract() != 0.0) =>
            {
                1.0
            }
            Measure::Weight
                if let Some((_, amount, row)) = bare.iter().find(|(_, amount, _)| amount.abs() > LARGEST_WEIGHT) =>
            {
                let message = format!(
                    "A weight of {amount} would be {amount} times the portfolio. Write weights as fractions (0.25) or with a per cent sign (25%)."
                );
                return Err(Error::file(message).at_line(self.table.line(*row)));
            }
            _ => return Ok(()),
        };
        bare.into_iter().for_each(|(size, amount, _)| *size = Size::Weight(amount / divisor));
        Ok(())
    }
}
