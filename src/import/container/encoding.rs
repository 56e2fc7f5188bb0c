//! Bytes to text, or the reason why they are not text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{
    basics::{Error, Note, Result, Topic},
    import::{
        cell::{heading::Heading, number, vocabulary::Role},
        overrides::ENCODING,
    },
};

/// Text has at most one control code in this many bytes.
const BYTES_PER_CONTROL: usize = 50;
/// Text has at most one zero in this many bytes.
const BYTES_PER_ZERO: usize = 3;
/// The legacy encodings that spreadsheets save in.
pub const CODE_PAGES: [&Encoding; 9] = [
    encoding_rs::WINDOWS_1252,
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1251,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1254,
    encoding_rs::GBK,
    encoding_rs::BIG5,
    encoding_rs::SHIFT_JIS,
    encoding_rs::EUC_KR,
];

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static Encoding,
    pub notes: Vec<Note>,
}

/// Returns the text, where it plainly is UTF-8. The lowest control codes would mark UTF-16 or an archive.
pub fn plain_text<'a>(bytes: &'a [u8], chosen: Option<&'static Encoding>) -> Result<Option<&'a str>> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    if chosen.is_some_and(|chosen| chosen != UTF_8) || bytes.iter().take(4096).any(|byte| *byte < b'\t') {
        return Ok(None);
    }
    str::from_utf8(bytes).ok().map(|text| refuse_binary(bytes).map(|()| text)).transpose()
}

pub fn decode<'a>(bytes: &'a [u8], chosen: Option<&'static Encoding>) -> Result<Decoded<'a>> {
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let known = marked.or(chosen).or_else(|| unmarked_utf16(bytes));
    if known.is_none_or(Encoding::is_ascii_compatible) {
        refuse_binary(bytes)?;
    }
    if known.is_none_or(|encoding| encoding == UTF_8)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(Decoded { text: text.into(), encoding: UTF_8, notes: Vec::new() });
    }
    let encoding = known.unwrap_or_else(|| guess(bytes));
    let (text, is_damaged) = encoding.decode_without_bom_handling(bytes);
    refuse_binary(text.as_bytes())?;
    let (name, key) = (encoding.name(), ENCODING.key);
    let mut notes = Vec::new();
    if is_damaged {
        let line = text.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
        let message =
            format!("Some bytes are not valid {name} and are shown as �. If names look wrong, set the {key}.");
        notes.push(Note::warning(Topic::Reading, message).at_line(line));
    } else if known.is_none() {
        notes.push(Note::info(
            Topic::Reading,
            format!("The text is not UTF-8 and was read as {name}. If names look wrong, set the {key}."),
        ));
    }
    Ok(Decoded { text, encoding, notes })
}

/// Detects UTF-16, in which digits and delimiters leave every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let is_mostly = |side: usize| {
        let is_ascii = |pair: &&[u8; 2]| pair[side] == 0 && (9..127).contains(&pair[1 - side]);
        pairs.iter().filter(is_ascii).count() * 3 > pairs.len() * 2
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| is_mostly(*side)).map(|(_, encoding)| encoding)
}

fn refuse_binary(bytes: &[u8]) -> Result<()> {
    const SIGNATURES: [(&[u8], &str); 12] = [
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
        (b"GIF87a", "a picture"),
        (b"GIF89a", "a picture"),
        (b"II*\0", "a picture"),
        (b"MM\0*", "a picture"),
        (b"<svg", "a picture"),
        (b"%PDF", "a PDF document"),
        (b"{\\rtf", "a word-processor document"),
        (b"PAR1\x15", "a Parquet file"),
        (b"7z\xbc\xaf", "a 7-Zip archive"),
        (b"Rar!", "a RAR archive"),
    ];
    let start = &bytes[..bytes.len().min(4096)];
    let is_photo = matches!(start.get(8..12), Some(b"WEBP" | b"heic" | b"avif")) && start[..8].contains(&0);
    let controls = start.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
    let zeros = start.iter().filter(|byte| **byte == 0).count();
    let what = match SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)) {
        Some((_, what)) => what,
        None if is_photo => "a picture",
        None if controls * BYTES_PER_CONTROL > start.len() || zeros * BYTES_PER_ZERO > start.len() => "binary data",
        None => return Ok(()),
    };
    Err(not_a_table(what))
}

pub fn not_a_table(what: &str) -> Error {
    Error::file(format!(
        "This is {what}, not a table. Give a CSV, Excel, OpenDocument or JSON file of prices or returns."
    ))
}

pub fn guess(bytes: &[u8]) -> &'static Encoding {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(16_384).collect();
    let (mut valid, mut invalid) = (0, 0);
    for chunk in sample.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid > invalid {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    // One line of headings is too little for letter statistics, but known words and signs settle it.
    let known_words = |encoding: &&'static Encoding| {
        let (text, _) = encoding.decode_without_bom_handling(&sample);
        let cells = text.split([',', ';', '\t', '|', '\n', '\r']).filter(|cell| !cell.is_ascii()).take(60);
        cells.filter(|cell| Heading::new(cell).exact_role() != Role::Unknown || number::guess(cell).is_some()).count()
    };
    let likeliest = detector.guess(None, Utf8Detection::Deny);
    CODE_PAGES.into_iter().rev().chain([likeliest]).max_by_key(known_words).unwrap_or(likeliest)
}
