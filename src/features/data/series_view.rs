//! The series of a file on the Data tab, with the controls for their roles and names.

use crate::{
    basics::format,
    dataset::{Dataset, FileLabel, IndexEntry},
    document::{Block, Cell, Control, Input, Table, Tone},
    features::guess,
    import::{Reading, overrides::NAME_PREFIX},
    market::{Frequency, Kind, Series, SeriesRole},
    matching::{Guess, ROLE, ROLE_PREFIX},
    options::Inputs,
};

const SPARKLINE_POINTS: usize = 100;
/// The most series of one file that get fields for their roles and names.
const MOST_FIELDS: usize = 100;

pub struct Listing<'a> {
    dataset: &'a Dataset,
    pub series: Vec<&'a Series>,
    guess: Guess,
    is_guessed: bool,
    /// For each file, its series' places there and in the session.
    places: Vec<Vec<(usize, usize)>>,
}

impl<'a> Listing<'a> {
    pub fn new(dataset: &'a Dataset, inputs: &Inputs) -> Self {
        let mut places = vec![Vec::new(); dataset.labels().count()];
        for (index, entry) in dataset.index.entries.iter().enumerate() {
            entry.sources.iter().for_each(|&(file, place)| places[file].push((place, index)));
        }
        places.iter_mut().for_each(|places| places.sort_unstable());
        let (series, guess) = (dataset.series(), Guess::new(dataset, &inputs.parse_holdings().roles));
        Self { dataset, series, guess, is_guessed: inputs.holdings.is_empty(), places }
    }

    /// Returns the blocks that list one file's series. `number` is the file's place among all the files.
    pub fn blocks(&self, number: usize, file: &FileLabel, reading: &Reading) -> Vec<Block> {
        let own = &self.places[number];
        let has_buttons = self.is_guessed && self.series.len() > 1;
        let has_columns = reading.series.iter().any(|series| series.column != series.name);
        let mut headings = vec!["Series", "Role", "Kind", "Values", "From", "To", "First", "Last", "History"];
        headings.splice(8..8, has_columns.then_some("Column"));
        headings.splice(2..2, has_buttons.then_some("Holding"));
        let row = |&(place, index): &(usize, usize)| {
            let is_held = self.guess.bond.is_none() && self.guess.held.binary_search(&index).is_ok();
            let name = self.name(index).tone(if is_held || !has_buttons { Tone::Strong } else { Tone::Plain });
            let mut cells = [vec![name, self.role(index)], facts(&reading.series[place])].concat();
            let label = if is_held { "Leave out" } else { "Hold" };
            let button = || Cell::button(guess::toggle(self.dataset, &self.guess, index, label.to_owned()));
            cells.splice(8..8, has_columns.then(|| Cell::text(&reading.series[place].column)));
            cells.splice(2..2, has_buttons.then(button));
            cells
        };
        let mut blocks = vec![Block::Table(Table::new("Series", &headings, own.iter().map(row).collect()))];
        let mut fields: Vec<_> = own.iter().filter(|(_, index)| self.entry(*index).sources[0].0 == number).collect();
        if fields.len() > MOST_FIELDS {
            fields.sort_by_key(|(_, index)| self.guess.roles[*index] == SeriesRole::Asset);
            fields.truncate(MOST_FIELDS);
        }
        let controls = |&&(place, index): &&(usize, usize)| self.controls(index, file, &reading.series[place].name);
        if !fields.is_empty() {
            let controls = Block::Controls(fields.iter().flat_map(controls).collect());
            blocks.push(Block::Fold("Change roles and names".to_owned(), vec![controls]));
        }
        blocks
    }

    fn entry(&self, index: usize) -> &IndexEntry {
        &self.dataset.index.entries[index]
    }

    fn name(&self, index: usize) -> Cell {
        let (entry, cell) = (self.entry(index), Cell::text(&self.entry(index).name));
        match &entry.aliases[..] {
            [] => cell,
            aliases => cell.hint(format!("It also answers to {}.", format::list(aliases))),
        }
    }

    fn role(&self, index: usize) -> Cell {
        match (self.guess.roles[index], self.entry(index)) {
            (SeriesRole::Unused, entry) if entry.role == SeriesRole::Unused => {
                Cell::text(format!("Not used: {}", entry.reason)).tone(Tone::Muted)
            }
            (role, _) => Cell::text(role.label()),
        }
    }

    fn controls(&self, index: usize, file: &FileLabel, read_as: &str) -> [Control; 2] {
        let (entry, role) = (self.entry(index), self.guess.roles[index]);
        let others = SeriesRole::ALL.into_iter().filter(|role| *role != entry.role);
        let choices = [(String::new(), format!("Detected: {}", entry.role.label()))]
            .into_iter()
            .chain(others.map(|role| (role.id().to_owned(), role.label().to_owned())));
        let value = if role == entry.role { "" } else { role.id() };
        let role = Control::new(
            format!("{ROLE_PREFIX}{}", entry.key),
            format!("Role of {}", entry.key),
            value,
            Input::Select(choices.collect()),
        );
        let key = format!("{NAME_PREFIX}{read_as}");
        let value = file.overrides.get(&key).cloned().unwrap_or_default();
        let name =
            Control::new(key, format!("Name of {}", entry.key), value, Input::Text { placeholder: entry.key.clone() });
        let help = "Holdings that use the old name keep working.".to_owned();
        [Control { help: ROLE.help.to_owned(), ..role }, Control { file: Some(file.name.clone()), help, ..name }]
    }
}

/// Returns the cells that describe a series, after its name and its role.
fn facts(series: &Series) -> Vec<Cell> {
    let dates = series.dates.as_deref();
    let date =
        |date: Option<&_>| date.map_or_else(Cell::missing, |date: &crate::basics::Date| Cell::text(date.to_string()));
    let value = |value: Option<&f64>| match (value, series.kind) {
        (None, _) => Cell::missing(),
        (Some(&value), Kind::Return) => Cell::percent(value),
        (Some(&value), _) if value.abs() >= 100.0 => Cell::number(value, format::fixed(value, 2)),
        (Some(&value), _) => Cell::number(value, format::significant(value, 5)),
    };
    let kind = match series.kind {
        Kind::Price => "prices",
        Kind::Return => "returns",
        Kind::Pnl => "P&L",
    };
    let points = sparkline(&series.values);
    let (low, high) = points.iter().fold((f64::MAX, f64::MIN), |(low, high), &point| (low.min(point), high.max(point)));
    let range = format!("{} to {}", value(Some(&low)).text, value(Some(&high)).text);
    vec![
        Cell::text(format!("{} {kind}", Frequency::of(dates).adjective())),
        Cell::count(series.values.len()),
        date(dates.and_then(<[_]>::first)),
        date(dates.and_then(<[_]>::last)),
        value(series.values.first()),
        value(series.values.last()),
        Cell { sparkline: Some(points), ..Cell::text(range) },
    ]
}

/// Thins a series to the lowest and highest value of each stretch, so that a single bad value still shows.
fn sparkline(values: &[f64]) -> Vec<f64> {
    if values.len() <= SPARKLINE_POINTS {
        return values.to_vec();
    }
    let extremes = |stretch: &[f64]| {
        let (mut low, mut high) = (0, 0);
        for (index, value) in stretch.iter().enumerate() {
            low = if *value < stretch[low] { index } else { low };
            high = if *value > stretch[high] { index } else { high };
        }
        [stretch[low.min(high)], stretch[low.max(high)]]
    };
    values.chunks(values.len().div_ceil(SPARKLINE_POINTS / 2)).flat_map(extremes).collect()
}
