//! The sections of the Diagnostics tab.

use super::{
    checks::Checks,
    history::{self, Timeline},
    models::ModelsJob,
    plots::Sorted,
    shape, smoothed,
    subject::{self, PORTFOLIO, Subject, needs_history},
    tables,
    unit::{MOST_IN_HEAT_MAP, MOST_IN_MATRIX, Unit, half},
    var_series::{self, RollingVarJob, VarSeries},
    verdicts,
};
use crate::{
    basics::{Result, format},
    document::{Action, Block, Control, Input, Section, Tone, View},
    features::{analysis::Analysis, words::job_blocks},
    jobs::Job,
    options::diagnostics::{CLASSES, DiagnosticOptions, LAGS, QQ_CURVE, ROLLING_LENGTH, SERIES, VAR_SERIES},
    risk::Case,
    stats::moments::varies,
};

pub fn sections(analysis: &Analysis) -> Result<Vec<Section>> {
    let (case, options) = (&analysis.case, &analysis.options.diagnostics);
    needs_history(case)?;
    let all = Subject::all_series(case)?;
    let mut notes: Vec<Block> = case.short_window_note().iter().map(Block::note).collect();
    // The choice outlives the file or the holding that it named.
    let wanted = options.series.as_deref().unwrap_or_default();
    let is_gone =
        !wanted.is_empty() && !wanted.eq_ignore_ascii_case(PORTFOLIO) && all.iter().all(|one| one.name != wanted);
    notes.extend(is_gone.then(|| Block::muted(format!("\"{wanted}\" was chosen here, but is no longer held."))));
    let series = Some(wanted).filter(|_| !is_gone).unwrap_or_default();

    let subject = Subject::chosen(case, series)?;
    let (unit, checks) = (Unit::of(subject.basis), Checks::new(subject.moves(), options));
    let (lead, advice, methods) = verdicts::summary(&subject.name, subject.is_portfolio, unit, &checks.tests);
    let mut answer = vec![Block::Controls(vec![chooser(&subject, &all)]), Block::lead(lead), Block::text(advice)];
    answer.extend(notes);
    answer.push(Block::muted(source(case, &subject, unit)));
    answer.push(Block::Actions(
        methods.into_iter().chain([Action::open("Would it have worked?", View::Backtest)]).collect(),
    ));
    let mut sections = vec![
        Section::new("answer", "", answer),
        Section::new("statistics", "Statistics", tables::statistics(&subject.summaries(), subject.is_portfolio)),
    ];
    if varies(subject.moves()) {
        sections.extend(examination(analysis, series, &subject, &checks));
    }
    if all.len() > 1 {
        sections.extend(across_series(&all, options).map(Section::folded));
    }
    sections.push(smoothed::section(case, &all, &subject, analysis.options.lambda).folded());
    sections.push(var_section(analysis, &subject).folded());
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

fn examination(analysis: &Analysis, series: &str, subject: &Subject, checks: &Checks) -> Vec<Section> {
    let Analysis { session, case, options, .. } = analysis;
    let (moves, unit, timeline) = (subject.moves(), Unit::of(subject.basis), Timeline::new(&case.market));
    let sorted = Sorted::new(moves);
    let fitted = ModelsJob::new(analysis, series).outcome(session);
    let others: Vec<_> = fitted.value().into_iter().flat_map(|(_, curves)| curves).collect();
    let normal = sorted.normal_curve();
    let curves: Vec<_> = normal.iter().chain(others.iter().copied().take(2)).collect();
    let length = options.diagnostics_tab.rolling_length.unwrap_or(Timeline::usual_length(moves));
    let control = |setting, placeholder: usize| Control {
        input: Input::Text { placeholder: placeholder.to_string() },
        ..analysis.control(setting)
    };
    let mut tests = vec![Block::Table(verdicts::table(&checks.tests, checks.lags, analysis.words.audience))];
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
        half("ratios", "How does today compare?", timeline.volatility_ratios(moves, options.lambda)),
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
    let wanted = options.diagnostics_tab.qq_curve.as_str();
    let plot = match others.iter().find(|curve| wanted == QQ_CURVE.default || curve.id == wanted) {
        Some(curve) => Block::Chart(shape::quantile_plot(&sorted, curve, unit)),
        None if fitted.is_pending() => Block::Pending("Fitting…".to_owned()),
        None => Block::muted("That curve could not be fitted to these values."),
    };
    let choice = Block::Controls(vec![analysis.control(&QQ_CURVE)]);
    sections.push(Section::new("qq-best", "Does another curve do better?", vec![plot, choice]).half_width());
    sections.push(Section::new("tests", "Tests", tests));
    rarer.extend(
        shape::probability_plot(&sorted, unit).map(|chart| half("probability", "How rare are the extremes?", chart)),
    );
    rarer.extend(
        shape::mean_excess(&sorted, unit).map(|chart| half("excess", "How heavy is the tail of losses?", chart)),
    );
    let models = job_blocks(fitted, "Fitting…", |(models, _)| tables::models(&models, unit, options.confidence));
    rarer.insert(0, Section::new("models", "Which model fits best?", models));
    rarer.extend(history::correlograms(checks, moves.len(), unit));
    sections.extend(rarer.into_iter().map(Section::folded));
    sections
}

fn across_series(all: &[Subject], options: &DiagnosticOptions) -> [Section; 2] {
    let shown = &all[..all.len().min(MOST_IN_HEAT_MAP)];
    let names: Vec<&str> = shown.iter().map(|series| series.name.as_str()).collect();
    let covariance = subject::covariance(shown);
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
    [
        Section::new("series", "Every series", tables::overview(all, options)),
        Section::new("correlations", "How do they move together?", blocks),
    ]
}

fn var_section(analysis: &Analysis, subject: &Subject) -> Section {
    let Analysis { session, case, options, .. } = analysis;
    let (values, title) = if options.diagnostics.is_var_rolling {
        let rolling = RollingVarJob::new(analysis).outcome(session);
        (rolling, format!("The portfolio's rolling {} VaR: {}", options.confidence, case.method().name))
    } else {
        let what = if subject.is_portfolio { "the portfolio, at every value" } else { "one unit, at every price" };
        (
            var_series::of_one_unit(subject, options.confidence).into(),
            format!("Normal {} VaR of {what}", options.confidence),
        )
    };
    let series = values.map(|values| VarSeries::new(values, &options.diagnostics));
    let mut blocks = vec![Block::Controls(vec![analysis.control(&VAR_SERIES)])];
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
