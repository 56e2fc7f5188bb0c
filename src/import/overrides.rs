//! A person's corrections to how a file is read. Each is detected unless it is set.

use encoding_rs::Encoding;

use super::cell::{date::Order, number::Mark};
use crate::basics::{Domain, Error, Result, Setting, Settings, choices};

pub(super) const fn setting(key: &'static str, label: &'static str, help: &'static str, domain: Domain) -> Setting {
    Setting { key, label, help, domain, default: "" }
}

pub const DELIMITER: Setting =
    setting("delimiter", "Delimiter", "What separates the cells of a text file.", Delimiter::DOMAIN);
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
    Mark::DOMAIN,
);
pub const DATE_ORDER: Setting =
    setting("date-order", "Date order", "The order of day, month and year in a date such as 01/02/03.", Order::DOMAIN);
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
pub const KIND: Setting = setting("kind", "Kind of numbers", "What the numbers are.", Unit::DOMAIN);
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

choices! {
    /// What separates the cells of a text file.
    pub enum Delimiter {
        Comma = ("comma", "Comma"),
        Semicolon = ("semicolon", "Semicolon"),
        Tab = ("tab", "Tab"),
        Pipe = ("pipe", "Vertical bar"),
        Space = ("space", "Spaces"),
        None = ("none", "None: one column"),
    }
}

impl Delimiter {
    pub fn byte(self) -> u8 {
        b",;\t| \n"[self as usize]
    }
}

choices! {
    /// What the numbers in a file are.
    pub enum Unit {
        Price = ("price", "Prices"),
        Fraction = ("return", "Returns as fractions"),
        Percent = ("percent", "Returns in per cent"),
        LogFraction = ("log-return", "Log returns as fractions"),
        LogPercent = ("log-percent", "Log returns in per cent"),
        Pnl = ("pnl", "Profit and loss"),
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
        let typed = settings.get(DELIMITER.key).map(|text| text.replace("\\t", "\t")).unwrap_or_default();
        let delimiter = Delimiter::ALL.iter().copied().find(|one| typed.as_bytes() == [one.byte()]);
        let decimal = Mark::ALL.iter().copied().find(|one| DECIMAL.text(settings).as_bytes() == [one.byte()]);
        JOIN.checked(settings)?;
        Ok(Self {
            delimiter: if delimiter.is_some() { delimiter } else { DELIMITER.read(settings)? },
            encoding: text(ENCODING).map(encoding_named).transpose()?,
            decimal: if decimal.is_some() { decimal } else { DECIMAL.read(settings)? },
            date_order: DATE_ORDER.read(settings)?,
            header_line: HEADER_ROW.read(settings)?,
            column: text(COLUMN),
            unit: KIND.read(settings)?,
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
