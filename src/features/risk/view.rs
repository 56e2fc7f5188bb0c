//! The sections of the Risk tab.

use super::{
    detail::{self, Detail, Histogram},
    record, record_view, working,
};
use crate::{
    basics::{Confidence, Note, Result, Setting, Topic, format, text},
    document::{
        Action, Axis, Block, Cell, Chart, Colour, Effect, Extent, Figure, Layer, Mark, Scale, Section, Table, Tone,
        View,
    },
    features::{
        analysis::Analysis,
        coverage, guess,
        portfolio::{changes_view, limits_view},
        stress::replays,
        words::{self, Words, result_blocks},
    },
    jobs::{EstimateJob, Outcome},
    methods::{
        DEFAULT, Entry, Model,
        conventions::{APPROACH, BOOTSTRAP, Conventions, HORIZON_RULE, SEED},
    },
    options::{Edit, Inputs, Purpose, resolve},
    portfolio::SIDE,
    risk::{Case, Level, Risk},
};

const WORST_PERIODS: usize = 8;

pub fn sections(analysis: &Analysis, extent: Extent) -> Result<Vec<Section>> {
    let Analysis { session, inputs, case, words, .. } = analysis;
    let Some(detail) = detail::of(analysis).ready().transpose()? else {
        return Ok(vec![Section::new("answer", "", vec![Block::Pending("Simulating…".to_owned())])]);
    };
    let level = detail.estimate.levels[0].clone()?;
    let base = words::base_value(case)?;
    let with_interval = EstimateJob::level(session, analysis.setup(), inputs.confidence, true);
    let record = (!case.market.is_assumed).then(|| record::of(analysis));
    let own_notes = [level.notes, detail.estimate.notes.clone()].concat();
    let mut answer = vec![
        Block::lead(sentence(level.risk, inputs.confidence, base, words)),
        Block::Figures(figures(case, inputs, level.risk, base, words)?),
    ];
    answer.extend(coverage::blocks(case));
    answer.extend(fresh_record(case, level.risk.var, words));
    answer.extend(record.iter().map(|record| record_view::sentence(record, words)));
    answer.push(sureness(with_interval, words));
    answer.extend(changes_view::remark(analysis).into_iter().chain(limits_view::remark(analysis)));
    answer.splice(..0, guess::opening(analysis));
    answer.extend(words::note_blocks(&[own_notes.clone(), case.notes_on_window()].concat()));
    answer.extend(offer_of_default(analysis, &own_notes));
    answer.extend(analysis.unused_settings(&[case.method()], Purpose::Page).iter().map(Block::note));
    answer.push(Block::muted(conventions_line(analysis, case.method())));
    let working = working::view::blocks(analysis, &detail, level.risk, extent);
    answer.push(Block::Fold("Show the working".to_owned(), working));
    answer.push(Block::Actions(vec![Action::new("Download the working", Effect::DownloadWorkbook)]));
    let mut sections = vec![Section::new("answer", "", answer)];
    sections.extend(record.and_then(|record| record_view::section(&record, level.risk.var, words)));
    if let Some(histogram) = &detail.histogram {
        let chart = Block::Chart(distribution(histogram, level.risk, inputs.confidence, &words.horizon()));
        sections.push(Section::new("distribution", "What could happen", vec![chart]).half_width());
    }
    sections.extend(convergence(&detail));
    if !case.market.is_assumed {
        sections.push(worst_periods(case, base, words));
    }
    Ok(sections)
}

/// Warns if the last period's loss was the window's worst and far beyond VaR. The day after a crash or a broken peg, no
/// method knows yet how the market has changed.
fn fresh_record(case: &Case, var: f64, words: &Words) -> Option<Block> {
    let worst = replays::worst_periods(case, 1).ok().filter(|_| !case.market.is_assumed)?.pop()?;
    let is_latest = worst.to == case.market.label(case.market.periods());
    (is_latest && worst.loss > 1.5 * var.max(0.0) && words.digits(worst.loss) != words.digits(0.0)).then(|| {
        Block::toned(Tone::Warning, format!(
            "The last {} lost {}, the worst in the window and well beyond this VaR. If that is no error in the data, the market has \
             changed and the figures may be far too low.",
            words.period,
            words.money(worst.loss)
        ))
    })
}

/// Returns why an old analysis is not on the default method, if it is such a one.
pub fn version_1_note(Analysis { case, inputs, .. }: &Analysis) -> Option<Note> {
    inputs.keeps_version_1_default().then(|| {
        Note::info(Topic::Fit, text!(
            "This analysis was made when the default method was {}, and keeps it so that its figures stay the same. The \
             default is now {}, which forecasts better.",
            case.method().named(),
            DEFAULT.named()
        ))
    })
}

/// Offers the default method to an analysis of version 1, or where the method has warned of its own figures.
fn offer_of_default(analysis: &Analysis, own_notes: &[Note]) -> Vec<Block> {
    let case = &analysis.case;
    let mut blocks: Vec<Block> = version_1_note(analysis).iter().map(|note| Block::text(note.sentence())).collect();
    let is_doubtful = own_notes.iter().any(|note| note.is_warning()) && case.method().id != DEFAULT.id;
    if !blocks.is_empty() || (is_doubtful && !case.market.is_assumed) {
        blocks.push(Block::Actions(vec![Action::edit(
            format!("Use {}, the default", DEFAULT.name),
            [Edit::method(DEFAULT.id)],
        )]));
    }
    blocks
}

/// Words the chance of the tail: "1 day in 100", or "2.5% of the time" where no whole number says it.
fn odds(confidence: Confidence, span: &str) -> String {
    let one_in = confidence.tail().recip();
    if (one_in - one_in.round()).abs() < 1e-6 {
        let count = format::count(one_in.round() as usize);
        if span.starts_with(|first: char| first.is_ascii_digit()) {
            format!("once in {count} such periods")
        } else {
            format!("1 {span} in {count}")
        }
    } else {
        format!("{} of the time", format::level(confidence.tail()))
    }
}

pub fn sentence(risk: Risk, confidence: Confidence, base: Option<f64>, words: &Words) -> String {
    let amount = |amount: f64| {
        let share = base.map(|value| format!(" ({})", format::percent(amount.abs() / value, 2))).unwrap_or_default();
        format!("{}{share}", words.money(amount.abs()))
    };
    let (outcome, rest) =
        if risk.var < 0.0 { ("gain at least", "do worse") } else { ("lose no more than", "lose more") };
    let tail = match risk.es {
        None => String::new(),
        Some(f64::INFINITY) => ", with no limit to the average".to_owned(),
        Some(es) => format!(
            ": {}{} on average",
            if es < 0.0 {
                "a gain of "
            } else if risk.var < 0.0 {
                "a loss of "
            } else {
                ""
            },
            amount(es)
        ),
    };
    format!(
        "With {confidence} confidence, you {outcome} {} in {}. About {} you would {rest}{tail}.",
        amount(risk.var),
        words.horizon(),
        odds(confidence, &words.span())
    )
}

pub fn figures(case: &Case, inputs: &Inputs, risk: Risk, base: Option<f64>, words: &Words) -> Result<Vec<Figure>> {
    let detail = |amount: f64| match base {
        _ if amount < 0.0 => "A negative loss: a gain".to_owned(),
        Some(value) if amount.is_finite() => format!("{} of the value", format::percent(amount / value, 2)),
        _ => format!("Over {}", words.horizon()),
    };
    let figure = |label: String, cell: Cell, detail: String| Figure { label, cell, detail };
    let today = case.market.date(case.market.periods()).map(|date| format!(" on {date}")).unwrap_or_default();
    let es = words::optional(risk.es, |es| words.money_cell(es));
    Ok(vec![
        figure(
            format!("Value at Risk (VaR), {}", inputs.confidence),
            words
                .money_cell(risk.var)
                .test_id("var")
                .hint("The loss that is exceeded only as often as the confidence allows."),
            detail(risk.var),
        ),
        figure(
            "Expected Shortfall (ES)".to_owned(),
            es.test_id("es").hint("The average loss when VaR is exceeded."),
            risk.es.map_or_else(|| "This method gives VaR only".to_owned(), detail),
        ),
        figure(
            "Portfolio value".to_owned(),
            words.money_cell(case.exposure(case.conventions.basis)?.value).test_id("value"),
            format!("{}{today}", format::counted(case.positions.len(), "holding")),
        ),
    ])
}

pub fn sureness(level: Outcome<Level>, words: &Words) -> Block {
    let Some(level) = level.ready() else { return Block::Pending("Working out how sure this is…".to_owned()) };
    let level = level.ok();
    let interval = match level.as_ref().and_then(|level| level.interval.as_ref()) {
        Some(interval) => format!(
            "How exact is today's VaR? If the method is right, the true VaR very likely lies between {} and {} (95% interval).",
            words.money(interval.low),
            words.money(interval.high)
        ),
        None => "This VaR has no interval. One needs a price history with enough losses in its tail, and some bootstrap samples.".to_owned(),
    };
    let sampling = level.and_then(|level| level.sampling_error).map(|error| {
        format!(" The simulation's own sampling error is {}, which more paths would shrink.", words.money(error))
    });
    Block::text(interval + &sampling.unwrap_or_default())
}

/// Returns the conventions behind a figure, in one line.
pub fn conventions_line(Analysis { case, inputs, options, .. }: &Analysis, method: &Entry) -> String {
    let (model, mut settings) = (options.model(method), resolve(method, &inputs.settings));
    settings.insert(SIDE.key.to_owned(), options.holdings.options.side.id().to_owned());
    // A basis that the method forces is stated like any other.
    let model =
        Model { conventions: Conventions { basis: model.in_force().basis, ..model.conventions }, ..model.clone() };
    let periods = case.periods();
    let source = if case.market.is_assumed {
        "typed volatilities and correlations".to_owned()
    } else {
        let (first, last) = (case.market.label(periods.start + 1), case.market.label(periods.end));
        format!("{} {} returns, {first} to {last}", format::count(case.window), case.market.frequency.adjective())
    };
    let circumstances = case.circumstances();
    let is_stated = |setting: &&Setting| {
        let value = setting.text(&settings);
        let bears = setting.key == SIDE.key || model.why_unused(setting.key, circumstances).is_none();
        match setting.key {
            key if key == HORIZON_RULE.key => bears,
            key if key == SEED.key => model.simulates(),
            key if key == BOOTSTRAP.key => false,
            key if key == APPROACH.key && case.positions.len() == 1 && circumstances.is_plain => false,
            "basis" | "mean" | "quantile" | "model" | "errors" | "process" | "covariance" | "lambda" | "paths" => bears,
            _ => bears && value != setting.default,
        }
    };
    let stated = method.all_settings().chain([&SIDE]).filter(is_stated).map(|setting| {
        let value = setting.text(&settings);
        let label = setting.choices().iter().find(|(choice, _)| *choice == value).map_or(value, |(_, label)| label);
        format!("{}: {label}", setting.label)
    });
    match stated.collect::<Vec<_>>().join(" · ") {
        stated if stated.is_empty() => format!("{} on {source}.", method.name),
        stated => format!("{} on {source}. {stated}.", method.name),
    }
}

pub fn distribution(histogram: &Histogram, risk: Risk, confidence: Confidence, horizon: &str) -> Chart {
    let bars = |name: String, colour: Colour, is_tail: bool| {
        let bins = histogram.bins.iter().filter(|(loss, _)| (*loss > risk.var) == is_tail);
        Layer::new(name, Mark::Bars(histogram.width), colour, bins.map(|(loss, probability)| (-loss, *probability)))
    };
    let mut layers = vec![
        bars(format!("The other {confidence}"), Colour::Muted, false),
        bars(format!("The worst {}", format::level(confidence.tail())), Colour::Bad, true),
        Layer::vertical("VaR", Colour::Accent, -risk.var),
    ];
    let worst_shown = histogram.bins.last().map_or(0.0, |(loss, _)| *loss);
    layers.extend(
        risk.es.filter(|es| *es < 2.0 * worst_shown - risk.var).map(|es| Layer::vertical("ES", Colour::Ink, -es)),
    );
    Chart::new(
        format!("Gain or loss over {horizon}"),
        "Losses lie to the left. VaR is where the shaded tail begins, and ES is the tail's average. The rarest outcomes fall outside the chart.",
        Axis::new("Gain or loss", Scale::Money),
        Axis::new("Probability", Scale::Percent),
        layers,
    )
}

fn convergence(detail: &Detail) -> Option<Section> {
    let (_, last, _) = *detail.convergence.last().filter(|_| detail.convergence.len() > 2)?;
    let band =
        |sign: f64| detail.convergence.iter().map(move |(paths, _, error)| (*paths as f64, last + sign * 1.96 * error));
    let layers = vec![
        Layer::new(
            "95% sampling error",
            Mark::Band(band(1.0).map(|(_, high)| high).collect()),
            Colour::Muted,
            band(-1.0),
        ),
        Layer::new(
            "VaR so far",
            Mark::Line,
            Colour::Accent,
            detail.convergence.iter().map(|(paths, var, _)| (*paths as f64, *var)),
        ),
    ];
    let chart = Chart::new(
        "VaR against the number of paths",
        "The estimate settles as paths are added: four times the paths halve the error.",
        Axis::new("Paths", Scale::Logarithmic),
        Axis::new("VaR", Scale::Money),
        layers,
    );
    Some(Section::new("convergence", "Has the simulation settled?", vec![Block::Chart(chart)]))
}

fn worst_periods(case: &Case, base: Option<f64>, words: &Words) -> Section {
    let title = format!("The worst {}s", words.period);
    let mut blocks = result_blocks(replays::worst_periods(case, WORST_PERIODS), |episodes| {
        let row = |episode: replays::Episode| {
            let share = words::optional(base.map(|value| episode.loss / value), Cell::percent);
            vec![Cell::text(episode.to), words.money_cell(episode.loss), share, Cell::text(episode.hardest_hit)]
        };
        let headings = ["Date", "Loss", "Of the value", "Hardest hit"];
        vec![
            Block::text(format!(
                "What today's holdings would have lost on the worst {}s of the window, just as they happened.",
                words.period
            )),
            Block::Table(Table::new(&title, &headings, episodes.into_iter().map(row).collect())),
        ]
    });
    blocks.push(Block::toned(
        Tone::Muted,
        "VaR is not the most that you can lose, and it is only as good as its method.".to_owned(),
    ));
    blocks.push(Block::Actions(vec![
        Action::open("Would it have worked?", View::Backtest),
        Action::open("Does the method matter?", View::Compare),
    ]));
    Section::new("worst", title, blocks)
}
