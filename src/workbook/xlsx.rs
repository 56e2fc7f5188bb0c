//! Writes a draft as an .xlsx file.

use super::draft::letter;
use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::draft::{Content, Draft, FIRST_ROW, Line, Look, Sheet};
use crate::{basics::Error, import::SERIAL_OF_1970};

const FIRST_SHEET: &str = "Working";
const ACCENT: Color = Color::RGB(0x0f5c8c);
/// A spreadsheet's dates start in March 1900.
const FIRST_SERIAL: i64 = 61;

fn style(look: Look) -> Format {
    Format::new().set_num_format(match look {
        Look::Plain => "General",
        Look::Money => "#,##0.00",
        Look::Percent => "0.00##%",
        Look::Fine => "0.000000",
        Look::Tiny => "0.0000E+00",
    })
}

fn write(
    sheet: &mut Worksheet,
    (row, column): (usize, usize),
    entry: &Content,
    style: &Format,
) -> Result<(), XlsxError> {
    let (row, column) = (row as u32, column as u16);
    match entry {
        Content::Number(number) if number.is_finite() => sheet.write_number_with_format(row, column, *number, style),
        Content::Empty | Content::Number(_) => return Ok(()),
        Content::Text(text) => {
            sheet.write_string_with_format(row, column, text.chars().take(2000).collect::<String>(), style)
        }
        Content::Date(date) if i64::from(date.days()) + SERIAL_OF_1970 < FIRST_SERIAL => {
            sheet.write_string(row, column, date.to_string())
        }
        Content::Date(date) => sheet.write_number_with_format(
            row,
            column,
            (i64::from(date.days()) + SERIAL_OF_1970) as f64,
            &Format::new().set_num_format("yyyy-mm-dd"),
        ),
        Content::Input(number) => {
            let marked = style.clone().set_font_color(Color::Blue).set_background_color(Color::RGB(0xfff8dc));
            sheet.write_number_with_format(row, column, *number, &marked)
        }
        Content::Formula(text) => sheet.write_formula_with_format(row, column, text.as_str(), style),
        Content::Array(text) => sheet.write_array_formula_with_format(row, column, row, column, text.as_str(), style),
    }
    .map(drop)
}

fn new_sheet(name: &str) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    // With no stored results, every program works the formulas out for itself.
    sheet.set_name(name)?.set_formula_result_default("");
    Ok(sheet)
}

fn first_sheet(lines: &[Line], names: &mut Vec<(String, String)>) -> Result<Worksheet, XlsxError> {
    let (mut sheet, mut row) = (new_sheet(FIRST_SHEET)?, 0);
    sheet
        .set_column_width(0, 46)?
        .set_column_width(1, 18)?
        .set_column_width(2, 22)?
        .set_column_width(3, 90)?
        .set_screen_gridlines(false);
    let (plain, aside) = (Format::new(), Format::new().set_font_color(Color::RGB(0x5a626b)).set_indent(1));
    for line in lines {
        match line {
            Line::Heading(text) => {
                row += usize::from(row > 0);
                let heading =
                    Format::new().set_bold().set_font_color(ACCENT).set_font_size(if row == 0 { 16 } else { 12 });
                write(&mut sheet, (row, 0), &Content::Text(text.clone()), &heading)?;
            }
            Line::Sentence(text) => write(&mut sheet, (row, 0), &Content::Text(text.clone()), &plain)?,
            Line::Step { label, name, entry, look, why } => {
                write(&mut sheet, (row, 0), &Content::Text(label.clone()), &plain)?;
                write(&mut sheet, (row, 1), entry, &style(*look))?;
                write(&mut sheet, (row, 2), &Content::Text(name.clone()), &aside.clone().set_italic())?;
                write(&mut sheet, (row, 3), &Content::Text(why.clone()), &aside)?;
                names.extend((!name.is_empty()).then(|| (name.clone(), format!("{FIRST_SHEET}!$B${}", row + 1))));
            }
        }
        row += 1;
    }
    Ok(sheet)
}

fn table_sheet(table: &Sheet, names: &mut Vec<(String, String)>) -> Result<Worksheet, XlsxError> {
    let mut sheet = new_sheet(&table.name)?;
    sheet.write_string(0, 0, &table.about)?.set_freeze_panes(FIRST_ROW as u32 - 1, 1)?;
    let heading = Format::new().set_bold().set_text_wrap().set_border_bottom(FormatBorder::Thin);
    for (place, column) in table.columns.iter().enumerate() {
        let resolved = |entry: &Content, row: usize| match entry {
            Content::Formula(text) => Content::Formula(table.resolve(text, row)),
            Content::Array(text) => Content::Array(table.resolve(text, row)),
            other => other.clone(),
        };
        let (style, is_text) = (style(column.look), matches!(column.cells.first(), Some(Content::Text(_))));
        let aligned = heading.clone().set_align(if is_text { FormatAlign::Left } else { FormatAlign::Right });
        sheet.set_column_width(place as u16, if is_text { 24 } else { 15 })?;
        write(&mut sheet, (FIRST_ROW - 3, place), &resolved(&column.top, 0), &Format::new().set_italic())?;
        write(&mut sheet, (FIRST_ROW - 2, place), &Content::Text(column.heading.clone()), &aligned)?;
        for (row, cell) in column.cells.iter().enumerate() {
            write(&mut sheet, (FIRST_ROW - 1 + row, place), &resolved(cell, row), &style)?;
        }
        if column.key.starts_with(char::is_uppercase) {
            let (letter, last) = (letter(place), FIRST_ROW + table.height - 1);
            names.push((column.key.clone(), format!("{}!${letter}${FIRST_ROW}:${letter}${last}", table.name)));
        }
    }
    Ok(sheet)
}

pub fn bytes(draft: &Draft) -> crate::basics::Result<Vec<u8>> {
    write_all(draft)
        .map_err(|error| Error::system(format!("The workbook could not be written: {error}. Try a shorter window.")))
}

fn write_all(draft: &Draft) -> Result<Vec<u8>, XlsxError> {
    let mut names = draft.names.clone();
    let mut workbook = Workbook::new();
    workbook.push_worksheet(first_sheet(&draft.lines, &mut names)?);
    for table in &draft.tables {
        workbook.push_worksheet(table_sheet(table, &mut names)?);
    }
    for (name, range) in names {
        workbook.define_name(name, &format!("={range}"))?;
    }
    workbook.save_to_buffer()
}
