//! The sections of the Compare tab.

use super::figures::{Comparison, MethodRow};
use crate::{
    basics::{Audience, Result, Wording, format},
    document::{Action, Axis, Block, Cell, Chart, Colour, Layer, Mark, Scale, Section, Table, Tone},
    features::{
        analysis::Analysis,
        words::{self, Words, job_cell},
    },
    jobs::Outcome,
    methods::conventions::APPROACH,
    options::{Edit, Inputs},
    risk::{Case, Level, Risk},
};

/// The methods that get a colour of their own beside the chosen one.
const LANDMARKS: [&str; 3] = ["historical", "normal", "ewma"];

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let (Analysis { case, inputs, words, .. }, comparison) = (analysis, Comparison::new(analysis));
    let mut found: Vec<(&MethodRow, Risk)> =
        comparison.methods.iter().filter_map(|row| Some((row, level(row)?.ok()?.risk))).collect();
    let is_complete = comparison.methods.iter().all(|row| !row.estimate.is_pending());
    if is_complete && found.is_empty() {
        comparison.methods.first().and_then(level).transpose()?;
    }
    found.sort_by(|left, right| left.1.var.total_cmp(&right.1.var));
    let mut overview = vec![if is_complete {
        Block::lead(lead(&found, inputs, words))
    } else {
        Block::Pending("Running every method…".to_owned())
    }];
    overview.extend(words::note_blocks(&case.short_window_note().into_iter().collect::<Vec<_>>()));
    overview.push(Block::Chart(dots(&found, case)));
    let mut sections = vec![
        Section::new("overview", "", overview),
        Section::new("methods", "Every method", table(&comparison, case, words)),
        Section::new("confidence", "Further into the tail", vec![Block::Chart(curves(&comparison, case))]).half_width(),
        Section::new("horizon", "Further ahead", vec![Block::Chart(horizons(&comparison, case, words))]).half_width(),
    ];
    if !case.market.is_assumed {
        sections.push(Section::new("conventions", "Do the conventions matter?", conventions(&comparison, case)));
    }
    Ok(sections)
}

/// Returns a method's figures at the chosen confidence, or `None` while its job is pending.
fn level(row: &MethodRow) -> Option<Result<Level>> {
    let Outcome::Ready(estimate) = &row.estimate else { return None };
    Some(estimate.as_ref().map_err(Clone::clone).and_then(|estimate| estimate.levels[0].clone()))
}

fn warnings(row: &MethodRow) -> Vec<String> {
    let Some(estimate) = row.estimate.value() else { return Vec::new() };
    let notes = estimate.levels[0].iter().flat_map(|level| &level.notes).chain(&estimate.notes);
    notes.filter(|note| note.is_warning()).map(|note| note.sentence().words(Audience::Page).to_owned()).collect()
}

fn lead(found: &[(&MethodRow, Risk)], inputs: &Inputs, words: &Words) -> String {
    // A doubtful figure would make the methods seem further apart than they are.
    let sound: Vec<_> = found.iter().copied().filter(|(row, _)| warnings(row).is_empty()).collect();
    let (found, aside) = match found.len() - sound.len() {
        doubtful if doubtful > 0 && doubtful < sound.len() => {
            (&sound[..], format!(", leaving out {doubtful} with a warning"))
        }
        _ => (found, String::new()),
    };
    let [(lowest, low), .., (highest, high)] = found else { return "Only one method gives a figure here.".to_owned() };
    let verdict = match high.var / low.var {
        _ if high.var - low.var < 1e-9 => "The methods agree.",
        1.0..1.15 => "The method matters little here.",
        _ => "The method matters.",
    };
    format!(
        "{verdict} The {} VaR over {} runs from {} by {} to {} by {}{aside}.",
        inputs.confidence,
        words.horizon(),
        words.money(low.var),
        lowest.entry.name,
        words.money(high.var),
        highest.entry.name
    )
}

fn dots(found: &[(&MethodRow, Risk)], case: &Case) -> Chart {
    let placed = || found.iter().enumerate().map(|(place, (row, risk))| (place as f64, *row, *risk));
    let intervals = || placed().filter_map(|(place, row, _)| Some((place, row.interval.value()?.clone()?)));
    let vars = |is_chosen: bool| {
        placed()
            .filter(move |(_, row, _)| (row.entry.id == case.method().id) == is_chosen)
            .map(|(place, _, risk)| (risk.var, place))
    };
    let highs = intervals().map(|(_, interval)| interval.high).collect();
    let layers = vec![
        Layer::new(
            "95% interval",
            Mark::Intervals(highs),
            Colour::Muted,
            intervals().map(|(place, interval)| (interval.low, place)),
        ),
        Layer::new("VaR", Mark::Markers, Colour::Ink, vars(false)),
        Layer::new("Your method", Mark::Markers, Colour::Accent, vars(true)),
    ];
    Chart::new(
        "VaR by method",
        "Where two intervals overlap, the difference may be chance. Only a backtest can say which method is right.",
        Axis::new("VaR", Scale::Money),
        Axis::new("", Scale::Categories(found.iter().map(|(row, _)| row.entry.name.to_owned()).collect())),
        layers,
    )
}

fn table(comparison: &Comparison, case: &Case, words: &Words) -> Vec<Block> {
    let mut notes = Vec::new();
    let mut cells = |row: &MethodRow| {
        let (entry, is_chosen) = (row.entry, row.entry.id == case.method().id);
        let name =
            Cell::text(entry.name).hint(entry.explanation).tone(if is_chosen { Tone::Strong } else { Tone::Plain });
        let level = match level(row) {
            None => return vec![name, words::pending_cell()],
            Some(Err(error)) => return vec![name, words.sentence_cell(&error.sentence(), Tone::Muted)],
            Some(Ok(level)) => level,
        };
        let warnings = warnings(row);
        notes.extend(warnings.iter().map(|warning| Block::muted(format!("{}: {warning}", entry.name))));
        let var = words::var_cell(&level.risk).test_id(format!("var-{}", entry.id));
        let bound = |is_low: bool| {
            job_cell(&row.interval, |interval| {
                words::optional(interval.as_ref().map(|one| if is_low { one.low } else { one.high }), Cell::money)
            })
        };
        vec![
            name,
            if warnings.is_empty() { var } else { var.tone(Tone::Warning).hint(warnings.join(" ")) },
            bound(true),
            bound(false),
            words::es_cell(&level.risk).test_id(format!("es-{}", entry.id)),
            job_cell(&row.opposite_side, words::var_cell),
            if is_chosen {
                Cell::text("In use").tone(Tone::Muted)
            } else {
                Cell::button(Action::edit("Use", [Edit::method(entry.id)]))
            },
        ]
    };
    let headings = ["Method", "VaR", "Interval from", "Interval to", "ES", "VaR if reversed", "Choose"];
    let mut blocks = vec![
        Block::Table(Table::new("Every method", &headings, comparison.methods.iter().map(&mut cells).collect())),
        Block::muted("\"Reversed\" is the short side: the same book with every holding turned round."),
    ];
    if !notes.is_empty() {
        blocks.push(Block::Fold(format!("{} on these figures", format::counted(notes.len(), "warning")), notes));
    }
    blocks
}

fn curves(comparison: &Comparison, case: &Case) -> Chart {
    let curve = |row: &MethodRow| {
        let levels = comparison.confidences.iter().zip(&row.estimate.value()?.levels).skip(1);
        let points = levels.filter_map(|(confidence, level)| Some((confidence.level(), level.as_ref().ok()?.risk.var)));
        let (order, name, colour) = match LANDMARKS.iter().position(|id| *id == row.entry.id) {
            _ if row.entry.id == case.method().id => (2, row.entry.name, Colour::Accent),
            Some(index) => (1, row.entry.name, Colour::Series(index + 1)),
            None => (0, "Other methods", Colour::Muted),
        };
        Some((order, Layer::new(name, Mark::Line, colour, points)))
    };
    let mut layers: Vec<(u8, Layer)> = comparison.methods.iter().filter_map(curve).collect();
    layers.sort_by_key(|(order, _)| *order);
    Chart::new(
        "VaR against confidence",
        "The methods part most in the far tail, where there is least data to go on.",
        Axis::new("Confidence", Scale::Confidence),
        Axis::new("VaR", Scale::Money),
        layers.into_iter().map(|(_, layer)| layer).collect(),
    )
}

fn horizons(comparison: &Comparison, case: &Case, words: &Words) -> Chart {
    let mut layers: Vec<Layer> = Vec::new();
    for (index, (rule, risks)) in comparison.horizons.iter().enumerate() {
        let points = risks.iter().filter_map(|(horizon, risk)| Some((*horizon as f64, risk.value()?.var)));
        let layer = Layer::new(*rule, Mark::Line, Colour::Series(index), points);
        // Without GARCH the term structure is the square-root rule, and would only hide it.
        if layer.y.len() > 1 && layers.first().is_none_or(|first| first.y != layer.y) {
            layers.push(layer);
        }
    }
    Chart::new(
        "VaR against horizon",
        format!("{}, under each rule for looking further than one {} ahead.", case.method().name, words.period),
        Axis::new(format!("Horizon in {}s", words.period), Scale::Number),
        Axis::new("VaR", Scale::Money),
        layers,
    )
}

fn conventions(comparison: &Comparison, case: &Case) -> Vec<Block> {
    let headings: Vec<&str> =
        std::iter::once("Basis").chain(APPROACH.choices().iter().map(|(_, label)| *label)).collect();
    let rows = comparison.conventions.iter().map(|(basis, risks)| {
        std::iter::once(Cell::text(*basis)).chain(risks.iter().map(|risk| job_cell(risk, words::var_cell))).collect()
    });
    vec![
        Block::text(format!(
            "VaR tools often disagree through choices that they do not state. This is the VaR of {} for each way to measure a \
             move, applied to each position or to the portfolio's past value as one series.",
            case.method().name
        )),
        Block::Table(Table::new("VaR by basis and approach", &headings, rows.collect())),
    ]
}
