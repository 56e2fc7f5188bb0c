//! Holdings from a file or from pasted cells.

mod form;

pub(super) use form::lists_holdings;

use self::form::{DATE_TERMS, Form, Measure, NAME_TERMS, NUMBER_TERMS, key};
use crate::{
    basics::{Date, Error, Result, Settings},
    import::{
        cell::{
            date,
            heading::Heading,
            number::{self, Mark, Number},
            vocabulary::{self, is_listed},
        },
        container::{
            self, Contents,
            grid::{Table, quoted},
        },
        findings::Findings,
        overrides::Overrides,
        table::{
            date_order,
            decimal::{Judge, Style},
            layout::Content,
        },
    },
    portfolio::{Position, Size},
};

const MOST_ROWS: usize = 100_000;

/// Reads one position from each row of the first table that lists holdings.
pub fn read_positions(name: &str, bytes: &[u8], settings: &Settings) -> Result<Vec<Position>> {
    let read = || {
        let overrides = Overrides::new(settings)?;
        read_parts(&container::open(name, bytes, &overrides)?, &overrides)
    };
    read().map_err(|error| error.in_file(name))
}

pub(super) fn read_parts(contents: &Contents, overrides: &Overrides) -> Result<Vec<Position>> {
    for table in contents.tables() {
        if let Some(form) = Form::find(table, overrides.header_line)? {
            let cause =
                |error: Error| table.unseen.formula_error().filter(|cause| cause.line == error.line).unwrap_or(error);
            return positions(table, &form, overrides).map_err(cause);
        }
    }
    Err(Error::new(
        "No holdings were found. Give a column headed name and one headed units, value or weight, or just two columns: names and units.",
    ))
}

fn positions(table: &Table, form: &Form, overrides: &Overrides) -> Result<Vec<Position>> {
    if form.rows.len() > MOST_ROWS {
        return Err(Error::new(
            "There are more than 100,000 positions, which is the limit. Add up those in the same security.",
        ));
    }
    let keys: Vec<String> = form.headings.iter().map(key).collect();
    let terms = (0..keys.len()).filter(|&column| is_listed(NUMBER_TERMS, &keys[column]));
    let numeric: Vec<usize> = form.sizes.iter().map(|(column, _)| *column).chain(terms).collect();
    let witnesses: Vec<usize> = (0..keys.len())
        .filter(|column| !form.names.contains(column) && !is_listed(NAME_TERMS, &keys[*column]))
        .collect();
    let mut judge = Judge::new(table, form.rows.clone(), &witnesses, overrides.decimal);
    let styles =
        numeric.iter().map(|&column| judge.style(column, &mut Findings::default())).collect::<Result<Vec<Style>>>()?;
    let reader = RowReader { table, form, keys: &keys, styles };
    let last =
        form.rows.clone().rfind(|&row| form.sizes.iter().any(|&(column, _)| reader.number(row, column).is_some()));
    let (mut positions, mut rows) = (Vec::new(), Vec::new());
    for row in form.rows.clone() {
        let position =
            reader.position(row, last.is_none_or(|last| row > last)).map_err(|error| error.at_line(table.line(row)))?;
        rows.extend(position.as_ref().map(|_| row));
        positions.extend(position);
    }
    if positions.is_empty() {
        return Err(Error::new("There are no holdings below the headings. Add one row for each."));
    }
    for column in (0..keys.len()).filter(|&column| is_listed(DATE_TERMS, &keys[column])) {
        let date = |&row: &usize| {
            // No term is 30,000 years long, so such a number is a spreadsheet's date.
            if let Ok(serial @ 30_000..80_000) = table.cell(row, column).parse::<i64>() {
                return date::Written::of(Date::from_days(serial - date::SERIAL_OF_1970)?, 0);
            }
            Some(table.cell(row, column))
                .filter(|cell| !cell.contains('.') || number::guess(cell).is_none())
                .and_then(date::parse)
        };
        let written: Vec<_> = rows.iter().map(date).collect();
        let dates = date_order::of_deadlines(
            &written,
            &|index| (table.cell(rows[index], column), table.line(rows[index])),
            overrides.date_order,
        )?;
        for (position, date) in positions.iter_mut().zip(dates) {
            position.terms.extend(date.map(|date| (keys[column].clone(), date.to_string())));
        }
    }
    reader.scale_weights(&mut positions, &rows)?;
    Ok(positions)
}

struct RowReader<'a> {
    table: &'a Table<'a>,
    form: &'a Form,
    keys: &'a [String],
    styles: Vec<Style>,
}

impl RowReader<'_> {
    /// With per cent as a fraction.
    fn number(&self, row: usize, column: usize) -> Option<Number> {
        let style = self.styles.iter().find(|style| style.column == column)?;
        let is_exact = self.table.is_exact(row, column);
        let number = number::parse(self.table.cell(row, column), if is_exact { Mark::Point } else { style.mark })?;
        // A spreadsheet stores 25% as 0.25, whatever the heading says.
        let is_stored_fraction =
            is_exact
                && self.form.rows.clone().take(200).all(|row| {
                    number::guess(self.table.cell(row, column)).is_none_or(|number| number.value.abs() <= 1.0)
                });
        let is_percent = number.is_percent
            || (self.form.headings.get(column).is_some_and(Heading::says_percent) && !is_stored_fraction);
        Some(Number { value: if is_percent { number.value / 100.0 } else { number.value }, is_percent, ..number })
    }

    /// None for a total, or for a remark below the last position.
    fn position(&self, row: usize, is_below_last: bool) -> Result<Option<Position>> {
        let (table, form) = (self.table, self.form);
        let name = form.name(table, row);
        let first = table.cells(row).find(|cell| !cell.is_empty()).unwrap_or("");
        let is_remark = first.starts_with('#')
            || first.starts_with("```")
            || (is_below_last
                && first.split(' ').count() > 2
                && !table.cells(row).any(|cell| Content::of(cell) == Content::Number));
        // TOTAL in capitals may be a ticker, unless it closes the list.
        let is_total = vocabulary::is_summary(first)
            && (first != first.to_uppercase() || (row + 1 == form.rows.end && first.len() > 3));
        if is_remark || is_total || table.cells(row).all(number::is_missing) {
            return Ok(None);
        }
        let (name_column, name) =
            name.ok_or_else(|| Error::new("This row has no name. Name the series held, or remove the row."))?;
        let has_extra = table.delimiter.is_some()
            && !form.headings.is_empty()
            && (table.width(form.rows.start - 1)..table.width(row))
                .any(|column| Content::of(table.cell(row, column)) == Content::Number);
        if has_extra {
            return Err(Error::new(
                "This row has more cells than there are headings. Put numbers that contain the delimiter in quotes.",
            ));
        }
        let mut terms = Settings::new();
        for (column, key) in self.keys.iter().enumerate() {
            let is_used =
                (column == name_column && key != "underlying") || form.sizes.iter().any(|(size, _)| *size == column);
            if !is_used && !key.is_empty() && !number::is_missing(table.cell(row, column)) {
                let number = self.number(row, column).map(|number| number.value.to_string());
                terms.insert(key.clone(), number.unwrap_or_else(|| table.label(row, column)));
            }
        }
        terms.insert("line".to_owned(), table.line(row).to_string());
        if table.unseen.hides_line(table.line(row)) {
            terms.insert(Position::HIDDEN.to_owned(), "yes".to_owned());
        }
        let side = ["side", "direction", "long/short"].into_iter().find_map(|key| terms.get(key));
        let is_short = side.is_some_and(|side| is_listed("short sell sold s", &side.to_lowercase()));
        Ok(Some(Position { size: self.size(row, &name, is_short)?, name, terms }))
    }

    fn size(&self, row: usize, name: &str, is_short: bool) -> Result<Size> {
        let filled = self.form.sizes.iter().find(|(column, _)| !number::is_missing(self.table.cell(row, *column)));
        let &(column, measure) = filled.ok_or_else(|| {
            Error::new(format!("{} has no units, value or weight. Give it one, or remove the row.", quoted(name)))
        })?;
        let number = self.number(row, column).ok_or_else(|| {
            let cell = quoted(self.table.cell(row, column));
            Error::new(format!(
                "{cell} is not a number like the others in its column. Write the size of {} as 1250.5 or 25%.",
                quoted(name)
            ))
        })?;
        let amount = if is_short { -number.value.abs() } else { number.value };
        Ok(match measure {
            _ if number.is_percent => Size::Weight(amount),
            Measure::Weight => Size::Weight(amount),
            Measure::Value => Size::Value(amount),
            _ if number.is_money => Size::Value(amount),
            Measure::Units | Measure::Unstated => Size::Units(amount),
        })
    }

    /// Weights with no per cent sign show their scale by their sum.
    fn scale_weights(&self, positions: &mut [Position], rows: &[usize]) -> Result<()> {
        let (column, measure) = self.form.sizes[self.form.sizes.len() - 1];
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
            Measure::Weight if (sum - 100.0).abs() <= 1.0 => 100.0,
            Measure::Unstated
                if (sum - 1.0).abs() < 1e-3 && bare.iter().all(|(_, amount, _)| amount.fract() != 0.0) =>
            {
                1.0
            }
            Measure::Weight if let Some((_, amount, row)) = bare.iter().find(|(_, amount, _)| amount.abs() > 5.0) => {
                let message = format!(
                    "A weight of {amount} would be {amount} times the portfolio. Write weights as fractions (0.25) or with a per cent sign (25%)."
                );
                return Err(Error::new(message).at_line(self.table.line(*row)));
            }
            _ => return Ok(()),
        };
        bare.into_iter().for_each(|(size, amount, _)| *size = Size::Weight(amount / divisor));
        Ok(())
    }
}
