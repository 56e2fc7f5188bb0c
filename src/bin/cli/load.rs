//! Turns arguments into the engine's files and inputs.

use std::{fs::File, io::Read, path::Path};

use tailgauge::internal::{
    self as engine, DataFile, Edit, Error, Identity, Inputs, NAME_PREFIX, Position, READING_SETTINGS, Result, Role,
    Session, Settings, Size, format,
};

use crate::arguments::Extras;
use crate::arguments::{Files, Options};

/// The file's name and bytes.
pub fn read(path: &Path) -> Result<(String, Vec<u8>)> {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
    let unreadable = |error: std::io::Error| {
        Error::file(format!("The file cannot be read: {error}. Check its path.")).in_file(&path.to_string_lossy())
    };
    let file = File::open(path).map_err(unreadable)?;
    engine::check_size(&name, file.metadata().map_err(unreadable)?.len())?;
    // A pipe has no length to check beforehand.
    let mut bytes = Vec::new();
    file.take(1 << 29).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok((name, bytes))
}

pub fn data_file(path: &Path, overrides: &Settings, role: Role) -> Result<DataFile> {
    let (name, bytes) = read(path)?;
    if engine::saved::looks_like_one(&bytes) {
        return Err(Error::file("This is a saved analysis. Repeat it with \"tailgauge run\".").in_file(&name));
    }
    Ok(DataFile { name, bytes: bytes.into(), overrides: overrides.clone(), role })
}

/// The overrides of how files are read, and the other settings.
pub fn settings(files: &Files) -> Result<(Settings, Settings)> {
    let (mut overrides, mut others) = (files.overrides.0.clone(), Settings::new());
    for pair in &files.settings {
        let (key, value) = pair
            .rsplit_once('=')
            .ok_or_else(|| Error::setting(format!("--set {pair} has no value. Write it as KEY=VALUE.")))?;
        let is_override = READING_SETTINGS.iter().any(|setting| setting.key == key) || key.starts_with(NAME_PREFIX);
        if is_override { &mut overrides } else { &mut others }.insert(key.to_owned(), value.to_owned());
    }
    Ok((overrides, others))
}

/// Reads the files, and refuses a new name for a series that is not among them.
pub fn session(files: Vec<DataFile>) -> Result<Session> {
    let session = Session::load(files)?;
    if let Some(name) = session.dataset.unused_renaming() {
        return Err(Error::setting(format!("There is no series \"{name}\" to rename."))
            .suggesting(name, session.dataset.names()));
    }
    Ok(session)
}

pub fn histories(files: &Files) -> Result<Vec<DataFile>> {
    data_files(files, None, |_| Role::History)
}

fn data_files(files: &Files, forecasts: Option<&Path>, role: fn(&DataFile) -> Role) -> Result<Vec<DataFile>> {
    if files.paths.is_empty() && forecasts.is_none() {
        return Err(Error::setting("No file was given. Name one or more price files."));
    }
    let (overrides, others) = settings(files)?;
    engine::check_settings(&inputs_with(&others)?.settings)?;
    let named = files
        .paths
        .iter()
        .map(|path| data_file(path, &overrides, Role::History).map(|file| DataFile { role: role(&file), ..file }));
    named.chain(forecasts.map(|path| data_file(path, &overrides, Role::Forecasts))).collect()
}

/// Applies those of the `--set` pairs that are about the loaded contents, or else the others.
fn apply(settings: &Settings, is_about_contents: bool, inputs: &mut Inputs) -> Result<()> {
    for (key, value) in settings {
        let edit = Edit::parse(key, value)?;
        if edit.is_about_contents() == is_about_contents {
            inputs.apply(edit)?;
        }
    }
    Ok(())
}

pub fn inputs_with(settings: &Settings) -> Result<Inputs> {
    let mut inputs = Inputs::default();
    apply(settings, false, &mut inputs)?;
    Ok(inputs)
}

pub fn inputs(options: &Options) -> Result<Inputs> {
    let (_, settings) = settings(&options.files)?;
    let mut inputs = inputs_with(&settings)?;
    if let Some((name, bytes)) = options.assumptions.as_deref().map(read).transpose()? {
        inputs.assumptions = Some(engine::read_assumptions(&name, &bytes)?);
    }
    for (key, text) in [("value", &options.value), ("window", &options.window), ("horizon", &options.horizon)] {
        text.iter().try_for_each(|text| inputs.set(key, text))?;
    }
    if let Some((name, bytes)) = options.positions.as_deref().map(read).transpose()? {
        inputs.holdings = engine::read_positions(&name, &bytes, &Settings::new())?;
    }
    for pair in &options.holdings {
        // A name may hold the sign too, as in EURUSD=X.
        let parsed = pair
            .rsplit_once('=')
            .and_then(|(name, units)| Some((name, format::typed_number(units).filter(|_| !units.contains('%'))?)));
        let (name, units) =
            parsed.ok_or_else(|| Error::setting(format!("--hold {pair} is not NAME=UNITS. Write it as AAPL=100.")))?;
        inputs.holdings.push(Position::new(name, Size::Units(units)));
    }
    apply(&settings, true, &mut inputs)?;
    Ok(inputs)
}

/// A file whose headings name a P&L and a VaR is taken as forecasts even without the flag.
pub fn backtest(options: &Options, forecasts: Option<&Path>) -> Result<(Session, Inputs)> {
    let role = |file: &DataFile| {
        if engine::identify(&file.name, &file.bytes) == Ok(Identity::Forecasts) {
            Role::Forecasts
        } else {
            Role::History
        }
    };
    Ok((session(data_files(&options.files, forecasts, role)?)?, inputs(options)?))
}

pub fn analysis(options: &Options) -> Result<(Vec<DataFile>, Inputs)> {
    let inputs = inputs(options)?;
    Ok((if inputs.assumptions.is_some() { Vec::new() } else { histories(&options.files)? }, inputs))
}

pub fn saved_analysis(path: &Path) -> Result<(Vec<DataFile>, Inputs)> {
    let (name, bytes) = read(path)?;
    engine::saved::open(&name, &bytes)
}

/// Adds a file's scenarios, and the saved analysis to compare with.
pub fn extras(extras: &Extras, files: &mut Vec<DataFile>, inputs: &mut Inputs) -> Result<()> {
    if let Some((name, bytes)) = extras.scenarios.as_deref().map(read).transpose()? {
        inputs.add_scenarios(&engine::read_scenarios(&name, &bytes)?);
    }
    if let Some((name, bytes)) = extras.against.as_deref().map(read).transpose()? {
        files.push(DataFile { name, bytes: bytes.into(), overrides: Settings::new(), role: Role::Earlier });
    }
    Ok(())
}
