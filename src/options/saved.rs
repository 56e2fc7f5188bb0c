//! An analysis as one JSON file, data included. Every version ever written must stay readable.

use base64::{Engine, engine::general_purpose::STANDARD};
use serde::{Deserialize, Serialize};

use super::inputs::Inputs;
use crate::{
    basics::{Error, Result, Settings},
    dataset::{DataFile, Dataset, Role},
    matching::{Assembly, align},
};

const FORMAT: &str = "tailgauge-analysis";
/// The version of the format that is written. Version 2 has the fields of version 1, and always names its method.
const VERSION: u64 = 2;

/// The fields that every version starts with.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    format: String,
    version: u64,
    inputs: Inputs,
    files: Vec<SavedFile>,
}

#[derive(Serialize, Deserialize)]
struct SavedFile {
    name: String,
    role: Role,
    #[serde(default)]
    overrides: Settings,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Content {
    Text(String),
    Base64(String),
}

pub fn write<'a>(files: impl Iterator<Item = &'a DataFile>, inputs: &Inputs) -> Result<Vec<u8>> {
    let files: Vec<DataFile> = files.map(without_its_own_earlier).collect::<Result<_>>()?;
    let inputs = named(inputs, &files);
    let file = |file: &DataFile| SavedFile {
        name: file.name.clone(),
        role: file.role,
        overrides: file.overrides.clone(),
        content: match str::from_utf8(&file.bytes) {
            Ok(text) => Content::Text(text.to_owned()),
            Err(_) => Content::Base64(STANDARD.encode(&*file.bytes)),
        },
    };
    let files = files.iter().map(file).collect();
    serde_json::to_vec_pretty(&Saved { format: FORMAT.to_owned(), version: VERSION, inputs, files })
        .map_err(|error| Error::system(format!("The analysis could not be saved: {error}.")))
}

/// Strips an earlier analysis of the one that it was compared with, or each day's file would come to hold them all.
fn without_its_own_earlier(file: &DataFile) -> Result<DataFile> {
    if file.role != Role::Earlier {
        return Ok(file.clone());
    }
    let (files, inputs) = open(&file.name, &file.bytes)?;
    let bytes = write(files.iter().filter(|file| file.role != Role::Earlier), &inputs)?;
    Ok(DataFile { bytes: bytes.into(), ..file.clone() })
}

/// Returns the inputs with their method named. With the data at hand, the default of version 1 can go by its own name.
fn named(inputs: &Inputs, files: &[DataFile]) -> Inputs {
    let in_force = || {
        let (dataset, holdings) = (Dataset::load(files.to_vec(), &Dataset::default())?, inputs.parse_holdings());
        let assembly = Assembly::new(&dataset, &holdings, &|sources| align(&dataset, sources, &holdings.alignment))?;
        inputs.method_in_force(assembly.window(inputs.window)?)
    };
    match inputs.keeps_version_1_default().then(in_force) {
        Some(Ok(method)) => Inputs { method: Some(method.id.to_owned()), ..inputs.clone() },
        _ => inputs.clone().naming_method(),
    }
}

/// Tells whether these bytes are meant as a saved analysis, whole or not.
pub fn looks_like_one(bytes: &[u8]) -> bool {
    may_open_one(bytes) && memchr::memmem::find(bytes, FORMAT.as_bytes()).is_some()
}

/// Tells whether a saved analysis could begin with these bytes.
pub fn may_open_one(start: &[u8]) -> bool {
    matches!(without_mark(start).trim_ascii_start(), [] | [b'{', ..])
}

pub fn open(name: &str, bytes: &[u8]) -> Result<(Vec<DataFile>, Inputs)> {
    read(without_mark(bytes)).map_err(|error| error.in_file(name))
}

/// Strips the byte-order mark that some editors put in front of what they save.
fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::file(format!("This saved analysis is damaged ({cause}). Save it again from the page."))
}

fn read(bytes: &[u8]) -> Result<(Vec<DataFile>, Inputs)> {
    let foreign = || Error::file("This is not an analysis saved by Tailgauge. Choose a file made by Save on the page.");
    if !looks_like_one(bytes) {
        return Err(foreign());
    }
    match serde_json::from_slice(bytes).map_err(damaged)? {
        Header { format, .. } if format != FORMAT => return Err(foreign()),
        Header { version: 1..=VERSION, .. } => {}
        Header { version: 0, .. } => return Err(damaged("there is no version 0")),
        Header { version, .. } => {
            return Err(Error::file(format!(
                "This analysis was saved by a newer Tailgauge, in format {version}; this one reads up to format {VERSION}. \
                 Update Tailgauge, or reload the page while online."
            )));
        }
    }
    let Saved { version, inputs, files, .. } = serde_json::from_slice(bytes).map_err(damaged)?;
    let inputs = if version == 1 { inputs.of_version_1() } else { inputs };
    // Numbers from a file pass the same checks as typed ones.
    for (key, number) in [("horizon", Some(inputs.horizon)), ("window", inputs.window)] {
        let text = number.map(|number| number.to_string()).unwrap_or_default();
        Inputs::default().set(key, &text).map_err(|_| damaged(format!("its {key} is {text}")))?;
    }
    if files.is_empty() && inputs.assumptions.is_none() && inputs.holdings.is_empty() {
        return Err(Error::file("This saved analysis holds no data. Load a price file, then save it again."));
    }
    let file = |SavedFile { name, role, overrides, content }| {
        let bytes = match content {
            Content::Text(text) => text.into_bytes(),
            Content::Base64(text) => STANDARD.decode(text).map_err(|_| damaged(format!("{name} is not base64")))?,
        };
        Ok(DataFile { name, bytes: bytes.into(), overrides, role })
    };
    Ok((files.into_iter().map(file).collect::<Result<_>>()?, inputs))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn example() -> (Vec<DataFile>, Inputs) {
        let file = |name: &str, bytes: &[u8], role| DataFile {
            name: name.to_owned(),
            bytes: bytes.to_vec().into(),
            overrides: Settings::from([("decimal".to_owned(), "comma".to_owned())]),
            role,
        };
        let files = vec![file("é.csv", b"a;b\r\n1;2", Role::History), file("b.xls", &[0xd0, 0xcf, 0], Role::Forecasts)];
        let mut samples: serde_json::Value = serde_json::from_str(include_str!("../../samples/samples.json")).unwrap();
        (files, serde_json::from_value::<Inputs>(samples[2]["inputs"].take()).unwrap().naming_method())
    }

    fn saved_text() -> String {
        let (files, inputs) = example();
        String::from_utf8(write(files.iter(), &inputs).unwrap()).unwrap()
    }

    #[test]
    fn text_and_binary_files_come_back_as_they_were() {
        assert_eq!(open("a.json", saved_text().as_bytes()), Ok(example()));
    }

    #[test]
    fn a_file_cut_short_anywhere_is_refused() {
        let text = saved_text();
        assert!((0..text.len()).all(|length| {
            open("a.json", &text.as_bytes()[..length]).is_err_and(|error| error.kind == crate::basics::ErrorKind::File)
        }));
    }

    #[test]
    fn each_fault_is_named() {
        for (from, to, message) in [
            ("\"version\": 2", "\"version\": 3", "newer Tailgauge"),
            ("\"horizon\": 1", "\"horizon\": 0", "its horizon is 0"),
            ("0.99", "1.5", "not 150%"),
            ("0M8A", "!", "b.xls is not base64"),
            (FORMAT, "other", "not an analysis saved by Tailgauge"),
        ] {
            let error = open("a.json", saved_text().replace(from, to).as_bytes()).unwrap_err().to_string();
            assert!(error.starts_with("a.json") && error.contains(message), "{error}");
        }
    }
}
