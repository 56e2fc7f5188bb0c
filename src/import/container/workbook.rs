//! Excel workbooks to tables, one for each sheet.

use std::{fmt::Write, io::Cursor};

use calamine::{Data, DataRef, Reader, Sheet, SheetType, SheetVisible, Style, Xls, XlsOptions, Xlsx};

use super::{
    grid::{Builder, Grid},
    hidden::HiddenContent,
    part::damaged,
    percent::NumberFormat,
    xls, xlsx,
};
use crate::{
    basics::Result,
    import::limits::{Budget, MAX_VALUES},
};

type Sheets = Vec<(String, Grid<'static>)>;

pub fn read_xlsx(bytes: &[u8], budget: &mut Budget) -> Result<Sheets> {
    let failure = |cause| damaged("workbook", &cause);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(failure)?;
    let (mut scans, mut text) = (xlsx::scan(bytes), String::new());
    read_sheets(workbook.sheets_metadata().to_vec(), |_, name| {
        let scan = scans.remove(name).unwrap_or_default();
        // Cell by cell, because a whole range would be as large as the sheet's farthest corner.
        let mut cells = workbook.worksheet_cells_reader(name).map_err(failure)?;
        let shown =
            |style: &Style| style.number_format.as_ref().map(|format| NumberFormat::by_format(&format.format_code));
        let formats: Vec<NumberFormat> = cells.styles().iter().map(|style| shown(style).unwrap_or_default()).collect();
        let mut builder = Builder::new(budget);
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(failure)? {
            let (row, column) = cell.get_position();
            let is_exact = write(cell.get_value(), &mut text);
            if text == "0" && scan.placeholders.contains(&(column as usize)) {
                continue;
            }
            formats.get(style).filter(|_| is_exact).into_iter().for_each(|shown| shown.apply(&mut text));
            builder.put((row as usize).saturating_add(1), column as usize, &text, is_exact)?;
        }
        Ok((builder.finish(), scan.hidden))
    })
}

pub fn read_xls(bytes: &[u8], budget: &mut Budget) -> Result<Sheets> {
    let failure = |cause| damaged("workbook", &cause);
    let mut options = XlsOptions::default();
    // A full sheet of this format has 65,536 × 256 cells.
    options.max_cells = MAX_VALUES.min(1 << 24);
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(failure)?;
    let (mut scans, mut text) = (xls::scan(bytes).unwrap_or_default(), String::new());
    read_sheets(workbook.sheets_metadata().to_vec(), |place, name| {
        let scan = scans.get_mut(place).map(std::mem::take).unwrap_or_default();
        let range = workbook.worksheet_range(name).map_err(failure)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut builder = Builder::new(budget);
        for (row, column, value) in range.used_cells() {
            let (row, column) = (top as usize + row, left as usize + column);
            let is_exact = write(&borrowed(value), &mut text);
            scan.formats.get(&(row, column)).filter(|_| is_exact).into_iter().for_each(|shown| shown.apply(&mut text));
            builder.put(row + 1, column, &text, is_exact)?;
        }
        Ok((builder.finish(), scan.hidden))
    })
}

/// Reads every sheet. Hidden ones come last, and a fault in one stops nothing.
fn read_sheets(
    sheets: Vec<Sheet>,
    mut read: impl FnMut(usize, &str) -> Result<(Grid<'static>, HiddenContent)>,
) -> Result<Sheets> {
    let mut sheets: Vec<_> =
        sheets.into_iter().enumerate().filter(|(_, sheet)| sheet.typ == SheetType::WorkSheet).collect();
    sheets.sort_by_key(|(_, sheet)| sheet.visible != SheetVisible::Visible);
    let mut tables = Vec::new();
    for (place, sheet) in sheets {
        let is_hidden = sheet.visible != SheetVisible::Visible;
        match read(place, &sheet.name) {
            Ok((mut table, hidden)) => {
                table.hidden = HiddenContent { is_hidden, ..hidden };
                tables.push((sheet.name, table));
            }
            Err(_) if is_hidden => {}
            Err(error) => return Err(error),
        }
    }
    Ok(tables)
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => DataRef::SharedString(text),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}

/// Writes a value as the text that reads back to it, and tells whether it was stored as a number.
fn write(value: &DataRef, text: &mut String) -> bool {
    /// The serial of 9999-12-31.
    const LAST_SERIAL: f64 = 2_958_465.0;
    text.clear();
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::SharedString(shared) => text.write_str(shared),
        DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => text.write_str(own),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::DateTime(moment) if (0.0..LAST_SERIAL).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            match (moment.as_f64() < 1.0, (hour, minute, second)) {
                (true, _) => write!(text, "{hour:02}:{minute:02}:{second:02}"),
                (_, (0, 0, 0)) => write!(text, "{year:04}-{month:02}-{day:02}"),
                _ => write!(text, "{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
            }
        }
        DataRef::DateTime(_) => text.write_str("#VALUE!"),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::Empty => Ok(()),
    };
    matches!(value, DataRef::Int(_) | DataRef::Float(_))
}
