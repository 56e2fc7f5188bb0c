//! What calamine does not tell of an .xls file: its per cent formats, and its hidden rows and columns.
//! The records are those of Microsoft's specification [MS-XLS].

use std::{
    collections::HashMap,
    io::{Cursor, Read},
};

use super::{hidden::HiddenContent, percent::NumberFormat};

const FORMULA: usize = 0x0006;
const END: usize = 0x000a;
const COLUMN: usize = 0x007d;
const SHEET: usize = 0x0085;
const SHORT_NUMBERS: usize = 0x00bd;
const STYLE: usize = 0x00e0;
const NUMBER: usize = 0x0203;
const ROW: usize = 0x0208;
const SHORT_NUMBER: usize = 0x027e;
const FORMAT: usize = 0x041e;
const BEGINNING: usize = 0x0809;

#[derive(Default)]
pub struct Scan {
    pub hidden: HiddenContent,
    /// The formats by row and column from 0; plain cells are absent.
    pub formats: HashMap<(usize, usize), NumberFormat>,
}

fn word(data: &[u8], at: usize) -> usize {
    data.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]).into())
}

/// Returns the type and data of each record of the part that starts here, with any charts within it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let (kind, end) = (word(stream, 0), 4 + word(stream, 2));
        let data = stream.get(4..end)?;
        depth += i64::from(kind == BEGINNING) - i64::from(kind == END);
        stream = if depth > 0 { &stream[end..] } else { &[] };
        Some((kind, data))
    })
}

/// Scans each sheet, in the workbook's order.
pub fn scan(bytes: &[u8]) -> Option<Vec<Scan>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let is_old = !file.is_stream("Workbook");
    let mut stream = Vec::new();
    let book = file.open_stream(if is_old { "Book" } else { "Workbook" }).ok()?;
    book.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    let mut codes = HashMap::from([(9, NumberFormat::Percent), (10, NumberFormat::Percent)]);
    let (mut styles, mut starts) = (Vec::new(), Vec::new());
    for (kind, data) in records(&stream) {
        match kind {
            FORMAT => {
                // Only ASCII matters, so text of either width can be read by dropping its zeros.
                let code = data.iter().skip(if is_old { 3 } else { 5 }).filter(|byte| **byte != 0);
                codes.insert(
                    word(data, 0),
                    NumberFormat::by_format(&code.map(|byte| char::from(*byte)).collect::<String>()),
                );
            }
            STYLE => styles.push(word(data, 2)),
            SHEET => starts.push(word(data, 0) | word(data, 2) << 16),
            _ => {}
        }
    }
    let styles: Vec<NumberFormat> = styles.iter().map(|code| codes.get(code).copied().unwrap_or_default()).collect();
    // No two sheets of a sound file share a record.
    let mut allowance = stream.len();
    let sheet = |start: usize| {
        let within = |(_, data): &(usize, &[u8])| {
            allowance = allowance.saturating_sub(4 + data.len());
            allowance > 0
        };
        scan_sheet(records(stream.get(start..).unwrap_or_default()).take_while(within), &styles)
    };
    Some(starts.into_iter().map(sheet).collect())
}

fn scan_sheet<'a>(records: impl Iterator<Item = (usize, &'a [u8])>, styles: &[NumberFormat]) -> Scan {
    let mut scan = Scan::default();
    for (kind, data) in records {
        let (first, second) = (word(data, 0), word(data, 2));
        let cells = match kind {
            FORMULA | NUMBER | SHORT_NUMBER => 1,
            SHORT_NUMBERS => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        for cell in 0..cells {
            let shown = styles.get(word(data, 4 + 6 * cell)).filter(|shown| **shown != NumberFormat::Plain);
            scan.formats.extend(shown.map(|shown| ((first, second + cell), *shown)));
        }
        match kind {
            ROW if word(data, 12) & 0x20 != 0 => scan.hidden.lines.push(first + 1..first + 2),
            COLUMN if word(data, 8) & 1 != 0 && scan.hidden.columns.len() < 256 => {
                scan.hidden.columns.push(first..second + 1);
            }
            _ => {}
        }
    }
    scan.hidden.lines.sort_by_key(|lines| lines.start);
    scan
}
