//! A person's corrections to how a file is read. Each is detected unless it is set.

use crate::basics::{Domain, Setting};

const fn setting(key: &'static str, label: &'static str, help: &'static str, domain: Domain) -> Setting {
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
    "The one sheet of a workbook or file of a zip to read, by name or by number from 1.",
    Domain::Text,
);

/// Every override of how a file is read.
pub const SETTINGS: &[Setting] = &[DELIMITER, ENCODING, DECIMAL, DATE_ORDER, HEADER_ROW, COLUMN, KIND, SHEET];
