//! One series of forecasts in words: the verdict first, then each test.

use super::{charts, tested::Tested};
use crate::{
    backtest::{Assessment, Finding, TestId, Zone},
    basics::format,
    document::{Block, Cell, Figure, Section, Table, Tone},
    features::words::{critical_cell, optional},
    risk::violations,
};

/// Each test with its name, a short name for a column, and what it means to pass and to fail.
pub const TESTS: [(TestId, &str, &str, &str, &str); 16] = {
    const COUNT: (&str, &str) = ("The number of violations is plausible.", "The number of violations is off.");
    [
        (TestId::Kupiec, "Kupiec", "", COUNT.0, COUNT.1),
        (TestId::Binomial, "Exact binomial", "Count", COUNT.0, COUNT.1),
        (TestId::Z, "z, two-sided", "", COUNT.0, COUNT.1),
        (TestId::ZOneSided, "z, one-sided", "", "There are not too many violations.", "There are too many violations."),
        (
            TestId::FirstFailure,
            "Time until first failure",
            "",
            "The first violation came at a plausible time.",
            "The first violation came too early or too late.",
        ),
        (
            TestId::Independence,
            "Christoffersen's independence",
            "Next day",
            "A violation does not foretell the next period.",
            "Whether one period is a violation foretells the next.",
        ),
        (
            TestId::ConditionalCoverage,
            "Conditional coverage",
            "Coverage",
            "Number and timing together are plausible.",
            "Number and timing together are implausible.",
        ),
        (
            TestId::Duration,
            "Duration",
            "Gaps",
            "The gaps between violations look random.",
            "The gaps between violations are not random.",
        ),
        (
            TestId::DynamicQuantile,
            "Dynamic quantile",
            "Dynamic",
            "Neither recent violations nor VaR foretell one.",
            "Recent violations or the level of VaR foretell one.",
        ),
        (
            TestId::Uniformity,
            "Uniformity (Kolmogorov–Smirnov)",
            "Shape",
            "The whole forecast distribution fits.",
            "The forecast distribution has the wrong shape.",
        ),
        (
            TestId::Berkowitz,
            "Berkowitz",
            "",
            "Its centre and spread are right.",
            "Its centre, spread or timing is wrong.",
        ),
        (
            TestId::BerkowitzTail,
            "Berkowitz, tail",
            "Tail",
            "Its tail has the right shape.",
            "Its tail has the wrong shape.",
        ),
        (
            TestId::AcerbiSzekely,
            "Acerbi–Székely",
            "ES",
            "ES covers the losses beyond VaR.",
            "Losses beyond VaR are too many or too large for ES.",
        ),
        (
            TestId::McneilFrey,
            "McNeil–Frey",
            "ES size",
            "Violations are no larger than ES on average.",
            "Violations are larger than ES on average.",
        ),
        (
            TestId::DuEscanciano,
            "Du–Escanciano",
            "",
            "Losses reach as deep into the tail as forecast.",
            "Losses reach into the tail too much or too little.",
        ),
        (
            TestId::DuEscancianoConditional,
            "Du–Escanciano, conditional",
            "",
            "Deep losses are not bunched.",
            "Deep losses come in bunches.",
        ),
    ]
};

/// Returns what the violations say, in a few words, with their tone.
pub fn judgement(assessment: &Assessment) -> (Tone, &'static str) {
    let is_too_many = assessment.violations as f64 > assessment.expected;
    // The count is judged by the test whose range is shown beside it.
    match assessment.fails(TestId::Binomial) {
        _ if assessment.is_riskless => (Tone::Muted, "rightly found no risk"),
        true if is_too_many => (Tone::Bad, "understates the risk"),
        true => (Tone::Warning, "overstates the risk"),
        _ if assessment.fails(TestId::ConditionalCoverage) && assessment.fails(TestId::Independence) => {
            (Tone::Bad, "lets violations bunch together")
        }
        _ if !assessment.passes_coverage() && assessment.violations == 0 => (Tone::Warning, "may overstate the risk"),
        _ if !assessment.passes_coverage() => (Tone::Warning, "fails on the number and timing of violations together"),
        _ if assessment.is_too_short() => (Tone::Muted, "cannot be judged on so short a history"),
        _ if assessment.shows_bunching() => (Tone::Warning, "held up, with signs of bunching"),
        _ => (Tone::Good, "held up"),
    }
}

fn is_made_up_by_ties(assessment: &Assessment) -> bool {
    assessment.violations < assessment.acceptance_range[0] && assessment.ties > 0 && !assessment.fails(TestId::Binomial)
}

/// Returns a clause on the losses that equalled VaR, where they excuse a low count of violations, or else nothing.
pub fn ties_clause(assessment: &Assessment) -> String {
    let is_told = is_made_up_by_ties(assessment) && !assessment.is_riskless;
    if is_told {
        format!(" ({} losses equalled VaR exactly, and make up the count)", format::count(assessment.ties))
    } else {
        String::new()
    }
}

pub fn sentence(name: &str, assessed: &Assessment, confidence: impl std::fmt::Display) -> String {
    format!(
        "{} where {} {} expected: at {confidence}, {name} {}{}.",
        format::counted(assessed.violations, "violation"),
        format::trimmed(assessed.expected, 1),
        if assessed.expected == 1.0 { "was" } else { "were" },
        judgement(assessed).1,
        ties_clause(assessed)
    )
}

/// Returns a cell with a test's p-value, toned by its verdict, or a dash with the reason why there is none.
pub fn p_value_cell(assessment: &Assessment, test: TestId) -> Cell {
    let finding = assessment.tests.get(&test);
    match finding.and_then(Finding::best_p_value) {
        Some(p_value) => Cell::p_value(p_value).tone(if assessment.fails(test) { Tone::Bad } else { Tone::Good }),
        None => {
            Cell::missing().hint(finding.and_then(|finding| finding.reason.as_deref()).unwrap_or("It was not run."))
        }
    }
}

pub fn test_blocks(assessment: &Assessment) -> Vec<Block> {
    let row = |(test, name, _, passed, failed): &(TestId, &str, &str, &str, &str)| {
        let finding = assessment.tests.get(test)?;
        Some(match &finding.reason {
            Some(reason) => vec![Cell::text(*name), Cell::text(format!("Not tested. {reason}")).tone(Tone::Muted)],
            None => vec![
                Cell::text(*name),
                Cell::text(if assessment.fails(*test) { *failed } else { *passed }),
                p_value_cell(assessment, *test),
                optional(finding.p_value, Cell::p_value),
                optional(finding.statistic, Cell::significant),
                critical_cell(finding.critical),
            ],
        })
    };
    let [low, high] = assessment.failure_rate_interval.map(|rate| format::percent(rate, 2));
    let grade = match assessment.violation_ratio {
        _ if assessment.fails(TestId::Binomial) => "further off than chance explains",
        _ if is_made_up_by_ties(assessment) => "no fault, as many losses equal VaR exactly",
        0.8..=1.2 => "good",
        0.5..=1.5 => "fair",
        _ => "far off, but could be chance in so few periods",
    };
    vec![
        Block::text(format!(
            "The failure rate was {} (95% interval {low} to {high}; the textbook's Wald interval is {} to {}). That is {} times the rate expected, which is {grade}.",
            format::percent(assessment.failure_rate, 2),
            format::percent(assessment.wald_interval[0], 2),
            format::percent(assessment.wald_interval[1], 2),
            format::fixed(assessment.violation_ratio, 2)
        )),
        Block::Table(Table::new(
            "Tests",
            &["Test", "Result", "p-value", "Textbook p-value", "Statistic", "Rejects at 5%"],
            TESTS.iter().filter_map(row).collect(),
        )),
        Block::muted(
            "A test fails when its p-value is under 0.05, so even a correct method fails one in twenty. The p-value is exact or \
             simulated for this length of history; the textbook one, and the value at which the statistic rejects, assume a long history.",
        ),
    ]
}

fn score_table(assessment: &Assessment) -> Block {
    let scores = &assessment.scores;
    let rows = [
        ("Excess, summed", Some(scores.excess)),
        ("Excess, mean", scores.mean_excess),
        ("Pinball loss", Some(scores.pinball)),
        ("Fissler–Ziegel loss", scores.fissler_ziegel),
        ("Lopez, binary", Some(assessment.violations as f64)),
        ("Lopez, size-adjusted", Some(scores.lopez)),
        ("Quadratic probability score", Some(scores.quadratic_probability)),
    ];
    let rows = rows.map(|(name, score)| vec![Cell::text(name), optional(score, Cell::significant)]);
    Block::Table(Table::new("Scores", &["Score", "Value"], rows.into()))
}

impl Tested<'_> {
    pub fn opening(&self) -> Vec<Block> {
        let (assessment, id) = (&self.assessed.assessment, self.id);
        let (light, [fewest, most]) = (&assessment.traffic_light, assessment.acceptance_range);
        let (zone, tone) = match light.zone {
            Zone::Green => ("Green", Tone::Good),
            Zone::Yellow => ("Yellow", Tone::Warning),
            Zone::Red => ("Red", Tone::Bad),
        };
        let multiplier = light
            .multiplier
            .map(|multiplier| format!("; capital multiplier {}", format::fixed(multiplier, 2)))
            .unwrap_or_default();
        let figure = |label: &str, cell: Cell, detail: String| Figure { label: label.to_owned(), cell, detail };
        vec![
            Block::lead(sentence(self.name, assessment, self.assessed.forecasts.confidence)),
            Block::Figures(vec![
                figure(
                    "Violations",
                    Cell::count(assessment.violations).test_id(format!("{id}violations")),
                    format!(
                        "Losses beyond VaR in {}; {} to {most} would be plausible",
                        self.words.spans(assessment.days),
                        fewest.saturating_sub(assessment.ties)
                    ),
                ),
                figure(
                    "Excess",
                    self.words.money_cell(assessment.scores.excess).test_id(format!("{id}excess")),
                    "By how much, in all".to_owned(),
                ),
                figure(
                    "Basel traffic light",
                    Cell::text(zone).tone(tone),
                    format!("{} in the last {}{multiplier}", light.violations, light.days),
                ),
            ]),
        ]
    }

    pub fn details(&self) -> Vec<Section> {
        let listed = violations(self.run, self.assessed, &|day| self.timeline.date(day));
        let rows = listed.iter().map(|one| {
            let when = one.date.map_or_else(|| format!("Period {}", format::count(one.day)), |date| date.to_string());
            vec![Cell::text(when), Cell::money(one.var), Cell::money(one.loss), Cell::money(one.excess)]
        });
        let mut blocks = test_blocks(&self.assessed.assessment);
        if !listed.is_empty() {
            let table = Table::new("Violations", &["Date", "VaR", "Loss", "Excess"], rows.collect());
            blocks.push(Block::Fold("Every violation".to_owned(), vec![Block::Table(table)]));
        }
        blocks.push(Block::Fold("Scores (lower is better)".to_owned(), vec![score_table(&self.assessed.assessment)]));
        let charts = [
            ("counts", "At other confidence levels", charts::counts(self.run).filter(|_| self.id.is_empty())),
            ("transform", "The whole distribution", charts::transforms(self.run)),
        ];
        let section = |id: &str, title: &str, chart| {
            Section::new(format!("{}{id}", self.id), title, vec![Block::Chart(chart)]).folded()
        };
        let mut sections =
            vec![Section::new(format!("{}tests", self.id), format!("{}, test by test", self.name), blocks).folded()];
        sections.extend(charts.into_iter().filter_map(|(id, title, chart)| Some(section(id, title, chart?))));
        sections.extend(charts::light(self).map(|chart| section("light", "The traffic light through time", chart)));
        sections
    }
}
