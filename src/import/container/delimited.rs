//! Text to cells. The csv crate is not used here because it copies every cell, takes a quote after
//! a space as plain text, and lets one stray quote swallow the rest of the file.

use std::borrow::Cow;

use super::grid::{Grid, Row};
use crate::{
    basics::{Note, Result, Topic},
    import::{
        cell::{clock, date, number},
        limits,
        overrides::Delimiter,
    },
};
use wide::u8x16;

/// The delimiters to try. Those least likely to occur by accident come first, and win a tie.
const CANDIDATES: [Delimiter; 6] =
    [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Pipe, Delimiter::Comma, Delimiter::None, Delimiter::Space];
/// Lines are split again if more than this percentage of them lie whole in one cell.
const PACKED_PERCENT: usize = 80;
/// Spaces beat another delimiter only if more than this percentage of the text is then numbers and dates.
const SPACED_PERCENT: usize = 70;
/// Whole numbers above this before a comma are dates, from the month 1800-01 on.
const LEAST_COMPACT_DATE: u64 = 180_000;
/// A longer line is split cell by cell, so that the limit on cells is checked on the way.
const LONGEST_PLAIN_LINE: usize = 1 << 20;

/// Splits a text at the given delimiter, or else at the one it declares or seems to use.
pub fn read(text: Cow<'_, str>, chosen: Option<Delimiter>) -> Result<Grid<'_>> {
    let declared = declared(&text);
    let mut notes = Vec::new();
    let delimiter = match chosen.or(declared) {
        Some(delimiter) => delimiter,
        None => detect(opening(&text), &mut notes)?,
    };
    let mut table = split(text, delimiter, usize::from(declared.is_some()))?;
    table.notes = notes;
    Ok(table)
}

/// Splits again the lines that a spreadsheet, given the wrong delimiter, has saved whole in one cell.
pub fn unpack_lines(table: Grid<'_>) -> Result<Grid<'_>> {
    let rows = 0..table.height().min(100);
    let is_packed = |&row: &usize| {
        let cell = table.cell(row, 0);
        table.filled_width(row) == 1 && cell.contains([',', ';', '\t']) && !is_recognised(cell)
    };
    if rows.clone().filter(is_packed).count() * 100 <= rows.len() * PACKED_PERCENT
        || table.delimiter == Some(Delimiter::None)
    {
        return Ok(table);
    }
    // The empty lines are written out, to keep the line numbers, so there must not be many.
    if table.line(table.height() - 1) > 4 * table.height() + 100 {
        return Ok(table);
    }
    let (mut text, mut line) = (String::new(), 1);
    for row in 0..table.height() {
        text.extend(std::iter::repeat_n('\n', table.line(row).saturating_sub(line)));
        line = line.max(table.line(row));
        text.push_str(&table.cell(row, 0).replace("\"\"", "\""));
    }
    let mut unpacked = read(text.into(), None)?;
    if unpacked.height() == 0 {
        return Ok(table);
    }
    (unpacked.encoding, unpacked.hidden) = (table.encoding, table.hidden);
    unpacked.notes.extend(table.notes);
    Ok(unpacked)
}

/// Reads Excel's `sep=;` on the first line.
fn declared(text: &str) -> Option<Delimiter> {
    let start = text.trim_start_matches('"').as_bytes();
    let byte = *start.get(4).filter(|_| start[..4].eq_ignore_ascii_case(b"sep="))?;
    CANDIDATES.into_iter().find(|delimiter| delimiter.byte() == byte)
}

/// Returns enough whole lines to get past any titles.
fn opening(text: &str) -> &str {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).enumerate();
    let mut enough = ends.filter(|&(count, end)| count >= 400 || (count >= 12 && end > 30_000));
    &text[..text.floor_char_boundary(enough.next().map_or(text.len(), |(_, end)| end).min(1 << 20))]
}

fn is_recognised(cell: &str) -> bool {
    number::is_missing(cell) || number::guess(cell).is_some() || date::parse(cell).is_some() || clock::is_time(cell)
}

/// Returns the delimiter that leaves the most text in cells that are numbers or dates.
fn detect(text: &str, notes: &mut Vec<Note>) -> Result<Delimiter> {
    let mut scores = [None; CANDIDATES.len()];
    let mut best = Delimiter::None;
    for delimiter in CANDIDATES {
        if delimiter != Delimiter::None && !text.as_bytes().contains(&delimiter.byte()) {
            continue;
        }
        let table = split(text.into(), delimiter, 0)?;
        if table.height() == 0 {
            return Ok(delimiter);
        }
        if delimiter != Delimiter::None && (0..table.height()).all(|row| table.width(row) == 1) {
            continue;
        }
        let cells = (0..table.height()).flat_map(|row| (0..table.width(row)).map(move |column| (row, column)));
        let recognised = cells.filter(|&(row, column)| is_recognised(table.cell(row, column)));
        let score: usize = recognised.map(|(row, column)| table.bytes(row, column).len() + 1).sum();
        // Names and dates have spaces in them, so spaces must do much better than the others.
        let lead = scores[best as usize];
        let is_better = match delimiter {
            Delimiter::Space if best != Delimiter::None => {
                lead.is_some_and(|lead| score > 2 * lead && (lead == 0 || score * 100 > text.len() * SPACED_PERCENT))
            }
            Delimiter::Space => lead.is_some_and(|lead| score > lead + lead / 2),
            _ => Some(score) > lead,
        };
        scores[delimiter as usize] = Some(score);
        if is_better {
            best = delimiter;
        }
    }
    let whole_lines = scores[Delimiter::None as usize].unwrap_or(0);
    if best == Delimiter::Comma && whole_lines > 0 && Some(whole_lines + whole_lines / 10) >= scores[best as usize] {
        return comma_or_one_column(text, notes);
    }
    // A line that is still in quotes is left for `unpack_lines`.
    let is_quoted = best == Delimiter::None && whole_lines == 0 && text.starts_with('"');
    Ok(if is_quoted { Delimiter::Comma } else { best })
}

/// Decides whether lines such as `101,25` are two whole numbers or one with a comma in it.
fn comma_or_one_column(text: &str, notes: &mut Vec<Note>) -> Result<Delimiter> {
    let table = split(text.into(), Delimiter::Comma, 0)?;
    let top = (0..table.height()).find(|&row| table.cells(row).all(is_recognised)).unwrap_or(0);
    if top > 0 {
        return Ok(if table.width(top - 1) > 1 { Delimiter::Comma } else { Delimiter::None });
    }
    let firsts: Option<Vec<u64>> = (0..table.height()).map(|row| table.cell(row, 0).parse().ok()).collect();
    let counts_or_dates = firsts.is_some_and(|firsts| {
        firsts.iter().all(|&first| first > LEAST_COMPACT_DATE)
            || firsts.iter().zip(firsts[0].min(1)..).all(|(&at, row)| at == row)
    });
    if counts_or_dates {
        return Ok(Delimiter::Comma);
    }
    notes.push(Note::warning(Topic::Reading,
        "Each line was read as one number with a comma in it. If the lines hold two columns, set the delimiter to comma.",
    ));
    Ok(Delimiter::None)
}

fn split(text: Cow<'_, str>, delimiter: Delimiter, skipped_lines: usize) -> Result<Grid<'_>> {
    let bytes = text.as_bytes();
    let (mut starts, mut rows) = (Vec::new(), Vec::new());
    let (mut at, mut line) = (0, 1);
    while at < bytes.len() {
        let (first, first_line) = (starts.len(), line);
        let mut end = memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length);
        starts.push(at as u32);
        if delimiter != Delimiter::Space
            && end - at < LONGEST_PLAIN_LINE
            && memchr::memchr(b'"', &bytes[at..end]).is_none()
        {
            split_plain(&bytes[at..end], at as u32, delimiter.byte(), &mut starts);
        } else {
            end = split_with_care(bytes, at, delimiter, &mut starts)?;
            line += memchr::memchr_iter(b'\n', &bytes[at..end]).count();
        }
        starts.push(end as u32 + 1);
        limits::check_cells(starts.len())?;
        let is_empty = bytes[at..end].iter().all(|&byte| byte <= b' ' || byte == b'"' || byte == delimiter.byte());
        if is_empty || first_line <= skipped_lines {
            starts.truncate(first);
        } else {
            rows.push(Row { first: first as u32, width: (starts.len() - first) as u32 - 1, line: first_line as u32 });
            limits::check_values(rows.len().saturating_sub(1_000))?;
        }

        // Python's csv module on Windows ends lines with \r\r\n.
        let ending = [&b"\r\n"[..], b"\r\r\n"].into_iter().find(|ending| bytes[end..].starts_with(ending));
        at = end + ending.map_or(1, <[u8]>::len);
        line += 1;
    }
    let mut table = Grid::new(text, starts, rows);
    table.delimiter = Some(delimiter);
    Ok(table)
}

/// Finds delimiters 64 bytes at a time; cells are too short for a search per cell to pay.
fn split_plain(line: &[u8], origin: u32, delimiter: u8, starts: &mut Vec<u32>) {
    let ((runs, rest), pattern, mut next) = (line.as_chunks::<64>(), u8x16::from([delimiter; 16]), origin + 1);
    for run in runs {
        let mut matches = 0;
        for part in run.as_chunks::<16>().0.iter().rev() {
            matches = matches << 16 | u64::from(u8x16::from(*part).simd_eq(pattern).to_bitmask());
        }
        while matches != 0 {
            starts.push(next + matches.trailing_zeros());
            matches &= matches - 1;
        }
        next += 64;
    }
    starts.extend(rest.iter().zip(next..).filter(|(byte, _)| **byte == delimiter).map(|(_, start)| start));
}

/// Splits one row that may have quotes or runs of spaces, and returns where it ends.
fn split_with_care(bytes: &[u8], mut at: usize, delimiter: Delimiter, starts: &mut Vec<u32>) -> Result<usize> {
    let mark = delimiter.byte();
    let is_blank = |byte: u8| byte == b' ' || (byte == b'\t' && delimiter != Delimiter::Tab);
    let is_end = |byte: u8| matches!(byte, b'\n' | b'\r') || byte == mark || (mark == b' ' && byte == b'\t');
    loop {
        at += bytes[at..].iter().take_while(|&&byte| is_blank(byte)).count();
        let opening = at + usize::from(bytes.get(at) == Some(&b'='));
        if bytes.get(opening) == Some(&b'"')
            && let Some(after) = closing_quote(bytes, opening + 1)
            && bytes[after..].iter().find(|&&byte| is_end(byte) || !is_blank(byte)).is_none_or(|&byte| is_end(byte))
        {
            at = after;
        }
        at += bytes[at..].iter().take_while(|&&byte| !is_end(byte)).count();
        if matches!(bytes.get(at), None | Some(b'\n' | b'\r')) {
            return Ok(at);
        }
        at += 1;
        starts.push(at as u32);
        limits::check_cells(starts.len())?;
    }
}

/// Returns the place after the quote that closes a cell. With none near, the opening quote was a stray.
fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    let end = bytes.len().min(at + (1 << 16));
    loop {
        at += bytes.get(at..end)?.iter().position(|&byte| byte == b'"')? + 1;
        if bytes.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Vec<(usize, String)> {
        let table = read(text.into(), None).unwrap();
        (0..table.height()).map(|row| (table.line(row), table.cells(row).collect::<Vec<_>>().join("|"))).collect()
    }

    #[test]
    fn lines_are_counted_through_quotes_blanks_and_every_line_end() {
        let expected = [(1, "a\nb|c"), (4, "1,000.5|2"), (5, "3|4"), (7, "5|6")].map(|(line, row)| (line, row.into()));
        assert_eq!(rows("\"a\nb\",c\r\n\n \"1,000.5\" , 2\r3,=\"4\"\n,,\n5,6"), expected);
    }

    #[test]
    fn a_stray_quote_spoils_only_its_own_cell() {
        assert_eq!(rows("a,b\n1.5,\"2\n3.5,4\n")[1..], [(2, "1.5|\"2".into()), (3, "3.5|4".into())]);
    }

    #[test]
    fn the_delimiter_is_the_one_that_leaves_numbers_and_dates_whole() {
        let cases = [
            ("02.01.2020;100,5;7,25\n03.01.2020;101,5;7,5", "02.01.2020|100,5|7,25"),
            ("Jan 2, 2020\t1,000.5\nJan 3, 2020\t1,001.5", "Jan 2, 2020|1,000.5"),
            ("2020-01-02   100,5\n2020-01-03   101,5", "2020-01-02|100,5"),
            ("100,5\n99,25\n101", "100,5"),
            ("1 100,5\n1 099,25", "1 100,5"),
            ("20200102,100\n20200103,101", "20200102|100"),
            ("S&P 500,10\nFTSE 100,20", "S&P 500|10"),
            ("AAPL 10\nMSFT 20", "AAPL|10"),
            ("sep=|\n1,5|2", "1,5|2"),
        ];
        for (text, first) in cases {
            assert_eq!(rows(text)[0].1, first);
        }
    }
}
