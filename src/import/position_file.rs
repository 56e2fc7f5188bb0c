//! Holdings from a file or from pasted cells.

use std::{collections::HashSet, ops::Range};

use super::{
    Position, Size, container,
    decimal::{Judge, Style},
    findings::Findings,
    heading::{Heading, Role},
    layout::{self, Content},
    number::{self, Mark, Number},
    order,
    overrides::Overrides,
    stamp,
    table::{Table, quoted},
    vocabulary::{self, is_listed},
};
use crate::basics::{Error, Result, Settings};

/// No list of holdings is larger, so a larger file need not be opened to tell.
const LARGEST_FILE: usize = 2 << 20;
const MOST_ROWS: usize = 100_000;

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
const NAME_TERMS: &str = "type underlying volatility-series currency cross-with description";
const DATE_TERMS: &str = "expiry maturity";
const NUMBER_TERMS: &str = "strike volatility rate yield multiplier quote coupon frequency face spread delta gamma cross-gamma expiry maturity";

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Units,
    Value,
    Weight,
    /// A column with no heading, to be judged by how its numbers are written.
    Unstated,
}

/// Which column holds what.
struct Form {
    rows: Range<usize>,
    /// Best first: a row takes its name from the first that it fills.
    names: Vec<usize>,
    sizes: Vec<(usize, Measure)>,
    headings: Vec<Heading>,
}

/// A heading without its unit in brackets, its currency or its per cent sign.
fn key(heading: &Heading) -> String {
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
    let phrase = vocabulary::fold(&words.collect::<String>());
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

    fn find(table: &Table, header_line: Option<usize>) -> Result<Option<Self>> {
        Ok(match header_line {
            Some(0) => Self::bare(table),
            Some(line) => Self::headed(table, layout::row_at(table, line)?),
            None => (0..table.height().min(40)).find_map(|row| Self::headed(table, row)).or_else(|| Self::bare(table)),
        })
    }

    fn name(&self, table: &Table, row: usize) -> Option<(usize, String)> {
        let column =
            self.names.iter().copied().find(|&column| table.cell(row, column).contains(char::is_alphanumeric))?;
        Some((column, table.label(row, column)))
    }
}

/// Whether a file lists holdings rather than a history.
pub fn looks_like_positions(name: &str, bytes: &[u8]) -> bool {
    let open = || {
        container::open(name, bytes, &Overrides::default())
            .ok()
            .filter(|contents| contents.parts.len() == 1 || !contents.is_archive)
    };
    let Some(contents) = (bytes.len() <= LARGEST_FILE).then(open).flatten() else { return false };
    let Ok(table) = contents.into_first() else { return false };
    let Ok(Some(form)) = Form::find(&table, None) else { return false };
    let names: Vec<String> = form.rows.clone().filter_map(|row| Some(form.name(&table, row)?.1)).collect();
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
    !has_numbers_for_names && !(repeat && form.headings.iter().enumerate().any(is_dated))
}

/// Reads one position from each row of the first table that lists holdings.
pub fn read_positions(name: &str, bytes: &[u8], settings: &Settings) -> Result<Vec<Position>> {
    let read = || {
        let overrides = Overrides::new(settings)?;
        for part in container::open(name, bytes, &overrides)?.parts {
            if let Ok(table) = &part.table
                && let Some(form) = Form::find(table, overrides.header_line)?
            {
                return positions(table, &form, &overrides);
            }
        }
        Err(Error::new(
            "No holdings were found. Give a column headed name and one headed units, value or weight, or just two columns: names and units.",
        ))
    };
    read().map_err(|error| error.in_file(name))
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
            Some(table.cell(row, column))
                .filter(|cell| !cell.contains('.') || number::guess(cell).is_none())
                .and_then(stamp::parse)
        };
        let written: Vec<_> = rows.iter().map(date).collect();
        let dates = order::of_deadlines(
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
