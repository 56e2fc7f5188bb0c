//! Excel workbooks to tables, one for each visible sheet.

use std::{fmt::Write, io::Cursor};

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};

use super::{
    grid::{Builder, Table},
    part::damaged,
};
use crate::{
    basics::Result,
    import::limits::{MAX_VALUES, Room},
};

pub fn read_xlsx(bytes: &[u8], room: &mut Room) -> Result<Vec<(String, Table<'static>)>> {
    let failure = |cause| damaged("workbook", &cause);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(failure)?;
    let (mut tables, mut text) = (Vec::new(), String::new());
    for name in visible(workbook.sheets_metadata()) {
        // Cell by cell, because a whole range would be as large as the sheet's farthest corner.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(failure)?;
        let mut builder = Builder::new(room);
        while let Some(cell) = cells.next_cell().map_err(failure)? {
            let (row, column) = cell.get_position();
            let is_exact = write(cell.get_value(), &mut text);
            builder.put((row as usize).saturating_add(1), column as usize, &text, is_exact)?;
        }
        tables.push((name, builder.finish()));
    }
    Ok(tables)
}

pub fn read_xls(bytes: &[u8], room: &mut Room) -> Result<Vec<(String, Table<'static>)>> {
    let failure = |cause| damaged("workbook", &cause);
    let mut options = XlsOptions::default();
    // A full sheet of this format has 65,536 × 256 cells.
    options.max_cells = MAX_VALUES.min(1 << 24);
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(failure)?;
    let (mut tables, mut text) = (Vec::new(), String::new());
    for name in visible(workbook.sheets_metadata()) {
        let range = workbook.worksheet_range(&name).map_err(failure)?;
        let (top, left) = range.start().unwrap_or_default();
        let mut builder = Builder::new(room);
        for (row, column, value) in range.used_cells() {
            let is_exact = write(&borrowed(value), &mut text);
            builder.put(top as usize + row + 1, left as usize + column, &text, is_exact)?;
        }
        tables.push((name, builder.finish()));
    }
    Ok(tables)
}

fn visible(sheets: &[calamine::Sheet]) -> Vec<String> {
    let shown =
        sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet);
    shown.map(|sheet| sheet.name.clone()).collect()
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
