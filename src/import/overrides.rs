//! A person's corrections to how a file is read. Each is detected unless it is set.

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

use super::cell::{date::Order, number::Mark};
use crate::basics::{Domain, Error, Result, Setting, Settings};

pub(super) const fn setting(key: &'static str, label: &'static str, help: &'static str, domain: Domain) -> Setting {
    Setting { key, label, help, domain, default: "" }
}

pub const DELIMITER: Setting = setting(
    "delimiter",
    "Delimiter",
    "What separates the cells of a text file.",
    Domain::Choice(&[
        ("comma", "Comma"),
        ("semicolon", "Semicolon"),
        ("tab", "Tab"),
        ("pipe", "Vertical bar"),
        ("space", "Spaces"),
        ("none", "None: one column"),
    ]),
);
pub const ENCODING: Setting = setting(
    "encoding",
    "Encoding",
    "The character encoding of a text file, such as utf-8, utf-16le, windows-1252, gbk or shift_jis.",
    Domain::Text,
);
pub const DECIMAL: Setting = setting(
    "decimal",
    "Decimal mark",
    "The mark before the decimals; the other one is taken to group thousands.",
    Domain::Choice(&[("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")]),
);
pub const DATE_ORDER: Setting = setting(
    "date-order",
    "Date order",
    "The order of day, month and year in a date such as 01/02/03.",
    Domain::Choice(&[("dmy", "Day, month, year"), ("mdy", "Month, day, year"), ("ymd", "Year, month, day")]),
);
pub const HEADER_ROW: Setting = setting(
    "header-row",
    "Header row",
    "The line that holds the column headings, or 0 if there is none.",
    Domain::Whole(0, 1_000_000),
);
pub const COLUMN: Setting = setting(
    "column",
    "Column",
    "The column to read, by heading or by number from 1; several between commas; or all.",
    Domain::Text,
);
pub const KIND: Setting = setting(
    "kind",
    "Kind of numbers",
    "What the numbers are.",
    Domain::Choice(&[
        ("price", "Prices"),
        ("return", "Returns as fractions"),
        ("percent", "Returns in per cent"),
        ("log-return", "Log returns as fractions"),
        ("log-percent", "Log returns in per cent"),
        ("pnl", "Profit and loss"),
    ]),
);
pub const SHEET: Setting = setting(
    "sheet",
    "Sheet",
    "The sheet of a workbook or the file of a zip to read, by name or by number from 1; or all.",
    Domain::Text,
);

pub const JOIN: Setting = setting(
    "join",
    "Joining",
    "Whether a file may continue the series of other files.",
    Domain::Choice(&[("yes", "Join where it continues another"), ("no", "Keep apart")]),
);
/// The key of a series' new name, before the name that it was read with.
pub const NAME_PREFIX: &str = "name.";

/// Every override of how a file is read.
pub const SETTINGS: &[Setting] = &[DELIMITER, ENCODING, DECIMAL, DATE_ORDER, HEADER_ROW, COLUMN, KIND, SHEET, JOIN];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Delimiter {
    Tab,
    Semicolon,
    Pipe,
    Comma,
    None,
    Space,
}

impl Delimiter {
    /// The delimiters. Those least likely to occur by accident come first, and win a tie.
    pub const ALL: [Self; 6] = [Self::Tab, Self::Semicolon, Self::Pipe, Self::Comma, Self::None, Self::Space];

    pub fn id(self) -> &'static str {
        ["tab", "semicolon", "pipe", "comma", "none", "space"][self as usize]
    }

    pub fn named(id: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|one| one.id() == id)
    }

    pub fn byte(self) -> u8 {
        b"\t;|,\n "[self as usize]
    }
}

/// What the numbers in a file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Price,
    Fraction,
    Percent,
    LogFraction,
    LogPercent,
    Pnl,
}

impl Unit {
    pub const ALL: [Self; 6] =
        [Self::Price, Self::Fraction, Self::Percent, Self::LogFraction, Self::LogPercent, Self::Pnl];

    pub fn id(self) -> &'static str {
        ["price", "return", "percent", "log-return", "log-percent", "pnl"][self as usize]
    }
}

pub fn encoding_named(label: &str) -> Result<&'static Encoding> {
    let standard = match label.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "utf16" => "utf-16",
        "latin-1" => "latin1",
        "utf-8-sig" => "utf-8",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        Error::setting(format!(
            "The encoding \"{label}\" is not known. Use a name such as utf-8, utf-16le, windows-1252, gbk or shift_jis."
        ))
    })
}

/// The settings, checked. Keys that belong to other modules are passed over.
#[derive(Clone, Copy, Default)]
pub(super) struct Overrides<'a> {
    pub delimiter: Option<Delimiter>,
    pub encoding: Option<&'static Encoding>,
    pub decimal: Option<Mark>,
    pub date_order: Option<Order>,
    pub header_line: Option<usize>,
    pub column: Option<&'a str>,
    pub unit: Option<Unit>,
    pub sheet: Option<&'a str>,
}

impl<'a> Overrides<'a> {
    pub fn new(settings: &'a Settings) -> Result<Self> {
        let text = |setting: Setting| Some(setting.text(settings)).filter(|text| !text.is_empty());
        // On a command line it is natural to give the character itself.
        let delimiter = match settings.get(DELIMITER.key).map(String::as_str) {
            Some(",") => "comma",
            Some(";") => "semicolon",
            Some("\t" | "\\t") => "tab",
            Some("|") => "pipe",
            Some(" ") => "space",
            _ => DELIMITER.checked(settings)?,
        };
        let decimal = match DECIMAL.text(settings) {
            "." => "point",
            "," => "comma",
            _ => DECIMAL.checked(settings)?,
        };
        JOIN.checked(settings)?;
        let (order, unit) = (DATE_ORDER.checked(settings)?, KIND.checked(settings)?);
        Ok(Self {
            delimiter: Delimiter::named(delimiter),
            encoding: text(ENCODING).map(encoding_named).transpose()?,
            decimal: [Mark::Point, Mark::Comma].into_iter().find(|one| one.id() == decimal),
            date_order: Order::ALL.into_iter().find(|one| one.id() == order),
            header_line: HEADER_ROW.optional_number(settings)?.map(|line| line as usize),
            column: text(COLUMN),
            unit: Unit::ALL.into_iter().find(|one| one.id() == unit),
            sheet: text(SHEET),
        })
    }
}

/// Returns the words for one value of a setting; the value itself where it is not a choice.
pub fn label<'a>(setting: &Setting, value: &'a str) -> &'a str {
    let Domain::Choice(choices) = setting.domain else { return value };
    choices.iter().find(|(id, _)| *id == value).map_or(value, |(_, label)| label)
}

/// Offers each delimiter that is still to be seen inside these cells.
pub fn offer_delimiters<'a>(error: Error, cells: impl Iterator<Item = &'a str>) -> Error {
    let text: String = cells.collect();
    let marks =
        [(',', "comma", "commas"), (';', "semicolon", "semicolons"), ('\t', "tab", "tabs"), ('|', "pipe", "bars")];
    let seen = marks.into_iter().filter(|(mark, ..)| text.contains(*mark));
    seen.fold(error, |error, (_, id, name)| error.offer(format!("Split at {name}"), DELIMITER.key, id))
}
