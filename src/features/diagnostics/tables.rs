//! The tables of statistics, classes, models and series.

use super::{
    checks,
    models::{FittedModel, FittedModels},
    subject::{Subject, Summaries, Summary},
    unit::Unit,
    verdicts,
};
use crate::{
    basics::{Confidence, Text, format, text},
    document::{Action, Block, Cell, Table, Tone},
    features::words::optional,
    market::Basis,
    methods,
    options::{
        Edit,
        diagnostics::{DiagnosticOptions, SERIES},
    },
    stats::hypothesis::Class,
};

/// A longer table of series is folded away.
const MOST_IN_THE_OPEN: usize = 30;

pub fn decimals(value: f64, decimals: usize) -> Cell {
    Cell::number(value, format::fixed(value, decimals))
}

fn shape_cells(summary: &Summary) -> [Cell; 2] {
    [summary.skewness, summary.kurtosis].map(|moment| optional(moment, |moment| decimals(moment, 3)))
}

pub fn statistics(summaries: &Summaries, is_portfolio: bool) -> Vec<Block> {
    let kinds = [
        (if is_portfolio { "Value" } else { "Price" }, &summaries.price, Unit::MONEY),
        (if is_portfolio { "P&L" } else { "P&L of one unit" }, &summaries.change, Unit::MONEY),
        ("Simple return", &summaries.simple, Unit::of(Basis::Simple)),
        ("Log return", &summaries.log, Unit::of(Basis::Log)),
    ];
    let rows = kinds.into_iter().filter_map(|(label, summary, unit)| {
        let summary = summary.as_ref()?;
        let Summary { minimum, maximum, median, mean, standard_deviation, .. } = *summary;
        let amounts = [minimum, maximum, median, mean, standard_deviation].map(|amount| unit.cell(amount));
        let adjusted = [summary.adjusted_skewness, summary.adjusted_kurtosis]
            .map(|moment| optional(moment, |moment| decimals(moment, 3)));
        Some([Cell::text(label)].into_iter().chain(amounts).chain(shape_cells(summary)).chain(adjusted).collect())
    });
    let headings = [
        "Measure",
        "Minimum",
        "Maximum",
        "Median",
        "Mean",
        "Standard deviation",
        "Skewness",
        "Kurtosis",
        "Adjusted skewness",
        "Adjusted kurtosis",
    ];
    vec![
        Block::Table(Table::new("Statistics", &headings, rows.collect())),
        Block::muted(
            "A normal curve has a skewness of 0 and a kurtosis of 3. The adjusted ones are Excel's SKEW, and its KURT plus 3.",
        ),
    ]
}

pub fn classes(classes: &[Class], unit: Unit) -> Option<Block> {
    let expected = classes.iter().map(|class| class.count as f64).sum::<f64>() / classes.len() as f64;
    let lowers = [None].into_iter().chain(classes.iter().map(|class| class.upper));
    let row = |((class, lower), number): ((&Class, Option<f64>), usize)| {
        let [lower, upper] = [lower, class.upper].map(|limit| optional(limit, |limit| unit.cell(limit)));
        let term = (class.count as f64 - expected).powi(2) / expected;
        vec![Cell::count(number), lower, upper, Cell::count(class.count), decimals(expected, 2), decimals(term, 3)]
    };
    let headings = ["Class", "Above", "Up to", "Observed", "Expected", "Adds to chi-square"];
    let blocks = vec![
        Block::Table(Table::new(
            "Chi-square classes",
            &headings,
            classes.iter().zip(lowers).zip(1..).map(row).collect(),
        )),
        Block::muted(format!(
            "Each class is equally likely under a normal curve with the sample's mean and deviation. The test has {} of freedom.",
            format::counted(classes.len().checked_sub(3)?, "degree")
        )),
    ];
    Some(Block::Fold("The chi-square classes".to_owned(), blocks))
}

/// The name of a [`FittedModel::id`].
pub fn model_name(id: &str) -> String {
    match id.split_once(' ') {
        Some((model, errors)) => {
            format!(
                "{}, {} errors",
                if model == "gjr" { "GJR-GARCH" } else { "GARCH" },
                errors.replace("skew-", "skewed ")
            )
        }
        None => methods::find(id).map_or(id, |method| method.name).to_owned(),
    }
}

pub fn models(models: &FittedModels, unit: Unit, confidence: Confidence) -> Vec<Block> {
    let FittedModels { distributions, volatility_models } = models;
    let fitted = || distributions.iter().chain(volatility_models).filter(|model| model.error.is_none());
    let mut blocks: Vec<Block> = ranking(models).map(Block::text).into_iter().collect();
    blocks.push(Block::Table(model_table("Distribution", distributions, unit, confidence, false)));
    blocks.push(Block::Table(model_table("Volatility model", volatility_models, unit, confidence, true)));
    blocks.push(Block::muted(
        "Lower is better. AIC weighs the fit against the number of parameters; a gap under 2 is a tie, and one over 10 is \
         decisive. Anderson–Darling and Kolmogorov–Smirnov measure the distance from the data, the first mostly in the tails. \
         A small p-value for bursts means that the model leaves some unexplained. Every model here has a fitted mean.",
    ));
    let parameters = fitted().map(|model| {
        let listed = model.parameters.iter().map(|(name, value)| format!("{name} {}", format::significant(*value, 5)));
        let likelihood = optional(model.log_likelihood, |likelihood| decimals(likelihood, 2));
        vec![Cell::text(model_name(&model.id)), likelihood, Cell::text(listed.collect::<Vec<_>>().join(", "))]
    });
    let table = Table::new("Fitted parameters", &["Model", "Log-likelihood", "Parameters"], parameters.collect());
    blocks.extend(
        (!table.rows.is_empty()).then(|| Block::Fold("The fitted parameters".to_owned(), vec![Block::Table(table)])),
    );
    let mut diagnostics: Vec<(&Text, Vec<String>)> = Vec::new();
    for (model, diagnostic) in fitted().filter_map(|model| Some((model, model.diagnostic.as_ref()?))) {
        match diagnostics.iter_mut().find(|(known, _)| *known == diagnostic) {
            Some((_, names)) => names.push(model_name(&model.id)),
            None => diagnostics.push((diagnostic, vec![model_name(&model.id)])),
        }
    }
    blocks.extend(
        diagnostics
            .iter()
            .map(|(diagnostic, names)| Block::toned(Tone::Warning, text!("{} ({})", diagnostic, names.join("; ")))),
    );
    blocks
}

fn ranking(models: &FittedModels) -> Option<String> {
    let (best, aic) = models.distributions.first().and_then(|best| Some((best, best.aic?)))?;
    let distances = models.distributions.iter().filter_map(|model| Some((model, model.anderson_darling?)));
    let (closest, _) = distances.min_by(|left, right| left.1.total_cmp(&right.1))?;
    let second =
        if closest.id == best.id { "and by".to_owned() } else { format!("and {} by", model_name(&closest.id)) };
    let dynamic = match models.volatility_models.first().and_then(|model| Some((model, aic - model.aic?))) {
        Some((model, gain)) if gain > 2.0 => format!(
            " Letting the volatility move fits better still: the AIC of {}, is {} lower.",
            model_name(&model.id),
            format::fixed(gain, 0)
        ),
        Some(_) => " Letting the volatility move does not clearly improve on it.".to_owned(),
        None => String::new(),
    };
    Some(format!("Of the fixed curves, {} fits best by AIC, {second} Anderson–Darling.{dynamic}", model_name(&best.id)))
}

fn model_table(kind: &str, models: &[FittedModel], unit: Unit, confidence: Confidence, is_dynamic: bool) -> Table {
    let least = models.first().and_then(|best| best.aic).unwrap_or_default();
    let row = |model: &FittedModel| {
        let name = Cell::text(model_name(&model.id));
        let Some(aic) = model.aic else {
            return vec![name, Cell::text(model.error.clone().unwrap_or_default()).tone(Tone::Muted)];
        };
        let name = match &model.diagnostic {
            Some(diagnostic) => name.tone(Tone::Warning).hint(diagnostic),
            None => name.tone(if aic == least { Tone::Strong } else { Tone::Plain }),
        };
        let mut cells = vec![name, decimals(aic, 1), decimals(aic - least, 1)];
        cells.push(optional(model.anderson_darling, |distance| decimals(distance, 3)));
        cells.push(optional(model.kolmogorov_smirnov, |distance| decimals(distance, 4)));
        cells.extend(is_dynamic.then(|| model.ljung_box_squares.map_or_else(Cell::missing, verdicts::p_value)));
        cells.push(optional(model.var, |var| unit.cell(var)));
        cells
    };
    let var = format!("{confidence} VaR");
    let mut headings = vec![kind, "AIC", "Behind the best", "Anderson–Darling", "Kolmogorov–Smirnov"];
    headings.extend(is_dynamic.then_some("Bursts left, p"));
    headings.push(&var);
    Table::new(format!("{kind}s"), &headings, models.iter().map(row).collect())
}

pub fn overview(all: &[Subject], options: &DiagnosticOptions) -> Vec<Block> {
    let row = |series: &Subject| {
        let (summary, unit) = (Summary::new(series.moves()), Unit::of(series.basis));
        let mut cells = vec![Cell::text(&series.name)];
        cells.extend([summary.mean, summary.standard_deviation, summary.minimum].map(|amount| unit.cell(amount)));
        cells.extend(shape_cells(&summary));
        let tests = checks::screen(series.moves(), options);
        cells.extend(
            tests.map(|test| test.map_or_else(|reason| Cell::missing().hint(&reason.message), verdicts::p_value)),
        );
        cells.push(Cell::button(Action::edit("Examine", [Edit::setting(SERIES.key, &series.name)])));
        cells
    };
    let headings =
        ["Series", "Mean", "Standard deviation", "Worst", "Skewness", "Kurtosis", "Normal, p", "Steady, p", "More"];
    let blocks = vec![
        Block::Table(Table::new("Every series", &headings, all.iter().map(row).collect())),
        Block::muted(
            "A small p-value rejects a normal shape (Jarque–Bera) or a steady volatility (Ljung–Box on squares).",
        ),
    ];
    let title = format!("All {}", format::counted(all.len(), "series"));
    if all.len() > MOST_IN_THE_OPEN { vec![Block::Fold(title, blocks)] } else { blocks }
}

type Entries<'a> = &'a dyn Fn(usize, usize) -> f64;

/// `kind` goes before their titles.
pub fn matrices(kind: &str, names: &[&str], correlation: Entries, covariance: Entries) -> [Block; 2] {
    let table = |title: &str, cell: &dyn Fn(usize, usize) -> Cell| {
        let row = |i: usize| [Cell::text(names[i])].into_iter().chain((0..names.len()).map(|j| cell(i, j))).collect();
        Block::Table(Table::new(title, &[&[title], names].concat(), (0..names.len()).map(row).collect()))
    };
    let covariances = table(&format!("{kind}Covariance"), &|i, j| Cell::significant(covariance(i, j)));
    [
        table(&format!("{kind}Correlation"), &|i, j| decimals(correlation(i, j), 3)),
        Block::Fold(format!("The {kind}covariance matrix"), vec![covariances]),
    ]
}
