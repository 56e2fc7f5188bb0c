//! The Diagnostics tab, and the text of `tailgauge describe`: do the assumptions hold?

mod history;
mod shape;
mod smoothed;
mod tables;
mod verdicts;

pub use shape::heat_map;

use self::history::Timeline;
use super::{
    Action, Block, Cell, Chart, Control, Input, Scale, Section, View,
    words::{self, job_blocks},
};
use crate::{
    analysis::describe::{QQ_CURVE, ROLLING_LENGTH},
    present::Tone,
};
use crate::{
    analysis::{
        Case, Inputs, Session, Task,
        describe::{
            self, CLASSES, DescribeReport, Description, LAGS, SERIES, VAR_SERIES,
            checks::Checks,
            plots::Sorted,
            subject::{PORTFOLIO, Subject},
            var_series::{self, VarSeries},
        },
    },
    basics::{Result, format},
    methods::conventions::LAMBDA,
    stats::hypothesis::varies,
};

/// More series than this make the heat map unreadable, and slow.
const MOST_IN_HEAT_MAP: usize = 30;
const MOST_IN_MATRIX: usize = 12;

/// How moves of one basis are named and written.
#[derive(Clone, Copy)]
struct Unit {
    /// "Return".
    label: &'static str,
    /// "returns".
    plural: &'static str,
    is_relative: bool,
}

impl Unit {
    const MONEY: Self = Self { label: "Gain or loss", plural: "gains and losses", is_relative: false };

    fn of(basis_name: &str) -> Self {
        match basis_name {
            "simple" => Self { label: "Return", plural: "returns", is_relative: true },
            "log" => Self { label: "Log return", plural: "log returns", is_relative: true },
            _ => Self::MONEY,
        }
    }

    fn scale(self) -> Scale {
        if self.is_relative { Scale::Percent } else { Scale::Money }
    }

    fn cell(self, value: f64) -> Cell {
        if self.is_relative { Cell::number(value, format::percent(value, 3)) } else { Cell::money(value) }
    }
}

pub fn sections(session: &Session, inputs: &Inputs) -> Result<Vec<Section>> {
    let case = session.examined_case(inputs)?;
    let all = Subject::all_series(&case)?;
    let mut notes: Vec<Block> = case.short_window_note().iter().map(Block::note).collect();
    // The choice outlives the file or the holding that it named.
    let wanted = SERIES.text(&inputs.settings);
    let is_gone =
        !wanted.is_empty() && !wanted.eq_ignore_ascii_case(PORTFOLIO) && all.iter().all(|one| one.name != wanted);
    notes.extend(is_gone.then(|| Block::muted(format!("\"{wanted}\" was chosen here, but is no longer held."))));
    let inputs = &if is_gone { inputs.clone().with(&SERIES, "") } else { inputs.clone() };

    let subject = Subject::chosen(&case, &inputs.settings)?;
    let (unit, checks) = (Unit::of(subject.basis_name()), Checks::new(subject.moves(), &inputs.settings)?);
    let (lead, advice, methods) = verdicts::summary(&subject.name, subject.is_portfolio, unit, &checks.tests);
    let mut answer = vec![Block::Controls(vec![chooser(&subject, &all)]), Block::lead(lead), Block::text(advice)];
    answer.extend(notes);
    answer.push(Block::muted(source(&case, &subject, unit)));
    answer.push(Block::Actions(
        methods.into_iter().chain([Action::open("Would it have worked?", View::Backtest)]).collect(),
    ));
    let mut sections = vec![
        Section::new("answer", "", answer),
        Section::new("statistics", "Statistics", tables::statistics(&subject.summaries(), subject.is_portfolio)),
    ];
    if varies(subject.moves()) {
        sections.extend(examination(session, inputs, &case, &subject, &checks)?);
    }
    if all.len() > 1 {
        sections.extend(across_series(&all, inputs)?.map(Section::folded));
    }
    sections.push(smoothed::section(&case, &all, &subject, LAMBDA.number(&inputs.settings)?).folded());
    sections.push(var_section(session, inputs, &case, &subject).folded());
    Ok(sections)
}

fn chooser(subject: &Subject, all: &[Subject]) -> Control {
    // A series that is itself named "portfolio" takes that value, so the portfolio then goes by another case.
    let portfolio = if all.iter().any(|series| series.name == PORTFOLIO) { "PORTFOLIO" } else { PORTFOLIO };
    let series = all.iter().map(|series| (series.name.clone(), series.name.clone()));
    let choices = [(portfolio.to_owned(), "The portfolio".to_owned())].into_iter().chain(series).collect();
    Control::new(
        SERIES.key,
        "Examine",
        if subject.is_portfolio { portfolio } else { &subject.name },
        Input::Select(choices),
    )
}

fn source(case: &Case, subject: &Subject, unit: Unit) -> String {
    let (market, periods) = (&case.market, case.periods());
    format!(
        "{} {} {}, {} to {}{}. A test rejects at a p-value below 5%.",
        format::count(case.window),
        market.frequency.adjective(),
        unit.plural,
        market.label(periods.start + 1),
        market.label(periods.end),
        if subject.is_portfolio { ", that today's holdings would have had" } else { "" }
    )
}

/// A chart beside another, under the question that it answers.
fn half(id: &str, question: &str, chart: Chart) -> Section {
    Section::new(id, question, vec![Block::Chart(chart)]).half_width()
}

fn examination(
    session: &Session,
    inputs: &Inputs,
    case: &Case,
    subject: &Subject,
    checks: &Checks,
) -> Result<Vec<Section>> {
    let (moves, unit, timeline) = (subject.moves(), Unit::of(subject.basis_name()), Timeline::new(&case.market));
    let sorted = Sorted::new(moves);
    let fitted = session.models(inputs);
    let others: Vec<_> = fitted.iter().flatten().flat_map(|(_, curves)| curves).collect();
    let normal = sorted.normal_curve();
    let curves: Vec<_> = normal.iter().chain(others.iter().copied().take(2)).collect();
    let length = ROLLING_LENGTH
        .optional_number(&inputs.settings)?
        .map_or(Timeline::usual_length(moves), |length| length as usize);
    let control = |setting, placeholder: usize| Control {
        input: Input::Text { placeholder: placeholder.to_string() },
        ..Control::of(setting, &inputs.settings)
    };
    let mut tests = vec![Block::Table(verdicts::table(&checks.tests, checks.lags))];
    tests.extend(tables::classes(&checks.classes, unit));
    tests.push(Block::Controls(vec![control(&LAGS, checks.lags), control(&CLASSES, checks.classes.len().max(4))]));

    let mut sections = vec![
        half("prices", "Its value through time", timeline.prices(subject)),
        half("moves", "How did it move?", timeline.moves(moves, unit)),
        Section::new(
            "rolling",
            "Is the volatility steady?",
            vec![
                match length <= moves.len() {
                    true => Block::Chart(timeline.rolling(moves, length, unit)),
                    false => Block::toned(
                        Tone::Warning,
                        format!(
                            "The window has only {}. Choose a shorter length.",
                            format::counted(moves.len(), "return")
                        ),
                    ),
                },
                Block::Controls(vec![control(&ROLLING_LENGTH, length)]),
            ],
        )
        .half_width(),
        half("histogram", "What shape is it?", shape::histogram(&sorted, &curves, unit)),
    ];
    let mut rarer = vec![
        half("ratios", "How does today compare?", timeline.volatility_ratios(moves, LAMBDA.number(&inputs.settings)?)),
        half("cdf", "Do the curves follow it?", shape::cumulative(&sorted, &curves, unit)),
    ];
    let label = if subject.is_portfolio { "Value" } else { "Price" };
    let levels = subject.prices.as_ref().and_then(|prices| {
        shape::plain_histogram(&format!("Histogram of the {}s", label.to_lowercase()), prices, label)
    });
    rarer.extend(levels.map(|chart| half("price-histogram", "A histogram of its value", chart)));
    sections.extend(
        normal.iter().map(|curve| half("qq", "Are the tails normal?", shape::quantile_plot(&sorted, curve, unit))),
    );
    let wanted = QQ_CURVE.checked(&inputs.settings)?;
    let plot = match others.iter().find(|curve| wanted == QQ_CURVE.default || curve.id == wanted) {
        Some(curve) => Block::Chart(shape::quantile_plot(&sorted, curve, unit)),
        None if fitted.is_none() => Block::Pending("Fitting…".to_owned()),
        None => Block::muted("That curve could not be fitted to these values."),
    };
    let choice = Block::Controls(vec![Control::of(&QQ_CURVE, &inputs.settings)]);
    sections.push(Section::new("qq-best", "Does another curve do better?", vec![plot, choice]).half_width());
    sections.push(Section::new("tests", "Tests", tests));
    rarer.extend(
        shape::probability_plot(&sorted, unit).map(|chart| half("probability", "How rare are the extremes?", chart)),
    );
    rarer.extend(
        shape::mean_excess(&sorted, unit).map(|chart| half("excess", "How heavy is the tail of losses?", chart)),
    );
    let models = job_blocks(fitted, "Fitting…", |(models, _)| tables::models(&models, unit, inputs.confidence));
    rarer.insert(0, Section::new("models", "Which model fits best?", models));
    rarer.extend(history::correlograms(checks, moves.len(), unit));
    sections.extend(rarer.into_iter().map(Section::folded));
    Ok(sections)
}

fn across_series(all: &[Subject], inputs: &Inputs) -> Result<[Section; 2]> {
    let shown = &all[..all.len().min(MOST_IN_HEAT_MAP)];
    let names: Vec<&str> = shown.iter().map(|series| series.name.as_str()).collect();
    let covariance = describe::covariance(shown);
    let correlation = covariance.correlation();
    let mut blocks = vec![Block::Chart(shape::heat_map(&names, &correlation))];
    if shown.len() < all.len() {
        blocks.push(Block::muted(format!(
            "These are the first {} of {} series.",
            shown.len(),
            format::count(all.len())
        )));
    }
    if all.len() <= MOST_IN_MATRIX {
        blocks.extend(tables::matrices("", &names, &|i, j| correlation.get(i, j), &|i, j| covariance.get(i, j)));
    }
    Ok([
        Section::new("series", "Every series", tables::overview(all, &inputs.settings)?),
        Section::new("correlations", "How do they move together?", blocks),
    ])
}

fn var_section(session: &Session, inputs: &Inputs, case: &Case, subject: &Subject) -> Section {
    let (values, title) = if VAR_SERIES.text(&inputs.settings) == "rolling" {
        let rolling = session.outcome(Task::RollingVar, &inputs.for_method(case.method, &[]));
        (rolling, format!("The portfolio's rolling {} VaR: {}", inputs.confidence, case.method.name))
    } else {
        let what = if subject.is_portfolio { "the portfolio, at every value" } else { "one unit, at every price" };
        (
            Some(var_series::of_one_unit(subject, inputs.confidence)),
            format!("Normal {} VaR of {what}", inputs.confidence),
        )
    };
    let series = values.map(|values| VarSeries::new(values?, &inputs.settings));
    let mut blocks = vec![Block::Controls(vec![Control::of(&VAR_SERIES, &inputs.settings)])];
    blocks.extend(job_blocks(series, "Rolling the forecast forward…", |series| {
        let plot = shape::probability_plot(&Sorted::new(&series.values), Unit { label: "VaR", ..Unit::MONEY });
        let charts = [Timeline::new(&case.market).var(title, &series.values)]
            .into_iter()
            .chain(shape::plain_histogram("Histogram of VaR", &series.values, "VaR"))
            .chain(plot)
            .map(Block::Chart);
        let mut blocks = verdicts::of_var_series(&series);
        blocks.push(Block::Fold("The series, its histogram and its probability plot".to_owned(), charts.collect()));
        blocks
    }));
    Section::new("var-series", "Is the VaR itself normal?", blocks)
}

/// The report as the command line prints it.
pub fn describe_report_sections(report: &DescribeReport) -> Vec<Section> {
    let dates = report.first.zip(report.last).map(|(first, last)| format!(", {first} to {last}")).unwrap_or_default();
    let mut opening = vec![Block::text(format!(
        "{}{dates}. A test rejects at a p-value below 5%.",
        format::counted(report.window, report.frequency.period())
    ))];
    opening.extend(words::note_blocks(&report.notes));
    let mut sections = vec![Section::new("window", "", opening)];
    // A portfolio that is its one series would only repeat it.
    let mean = |of: &Description| of.statistics.simple.as_ref().map_or(f64::NAN, |summary| summary.mean);
    let is_repeat =
        |whole: &Description| matches!(&report.series[..], [only] if (mean(only) - mean(whole)).abs() < 1e-15);
    let portfolio = report.portfolio.iter().filter(|whole| !is_repeat(whole)).map(|whole| (whole, true));
    let subjects = report.series.iter().map(|series| (series, false)).chain(portfolio);
    sections.extend(subjects.map(|(description, is_portfolio)| description_section(description, is_portfolio, report)));
    if (2..=MOST_IN_MATRIX).contains(&report.series.len()) {
        let names: Vec<&str> = report.series.iter().map(|series| series.name.as_str()).collect();
        let matrices = tables::matrices("", &names, &|i, j| report.correlation[i][j], &|i, j| report.covariance[i][j]);
        sections.push(Section::new("correlations", "Between the series", matrices.into()));
    }
    sections
}

fn description_section(description: &Description, is_portfolio: bool, report: &DescribeReport) -> Section {
    let (unit, checks) = (Unit::of(description.basis), &description.checks);
    let (lead, advice, _) = verdicts::summary(&description.name, is_portfolio, unit, &checks.tests);
    let mut blocks = vec![Block::lead(lead), Block::text(advice)];
    blocks.extend(tables::statistics(&description.statistics, is_portfolio));
    blocks.push(Block::Table(verdicts::table(&checks.tests, checks.lags)));
    blocks.extend(tables::classes(&checks.classes, unit));
    blocks.extend(tables::models(&description.models, unit, report.confidence));
    let var_series = description.var_series.as_ref().map(verdicts::of_var_series);
    blocks.extend(var_series.map(|blocks| Block::Fold("The VaR series".to_owned(), blocks)));
    Section::new(&description.name, &description.name, blocks)
}
