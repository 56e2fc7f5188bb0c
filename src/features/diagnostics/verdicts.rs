//! What each test means for the choice of method.

use super::{
    checks::{Check, SIGNIFICANCE, Tests},
    unit::Unit,
    var_series::VarSeries,
};
use crate::{
    basics::{Audience, Text, Wording, format, text},
    document::{Action, Block, Cell, Table, Tone},
    features::words::critical_cell,
    methods::{Entry, conventions::SAMPLE_MEAN, find},
    options::Edit,
    stats::hypothesis::Test,
};

/// Says what the sample is like, what follows for the method, and buttons for the methods named.
pub fn summary(name: &str, is_portfolio: bool, unit: Unit, tests: &Tests) -> (String, String, Vec<Action>) {
    let subject = if is_portfolio {
        format!("The portfolio's {}", unit.plural)
    } else {
        format!("The {} of {name}", unit.plural)
    };
    if let Some(Err(reason)) = tests.0.get(&Check::Kurtosis) {
        return (
            format!("{subject} cannot be judged."),
            format!("{reason} Use a longer window or another series."),
            Vec::new(),
        );
    }
    let rejects = |check| tests.rejection(check).is_some();
    let is_fat = tests.rejection(Check::Kurtosis).is_some_and(|test| test.statistic > 0.0);
    let is_normal = !is_fat && !rejects(Check::JarqueBera) && !rejects(Check::AndersonDarling);
    let (clusters, shifts) = (rejects(Check::LjungBoxSquares), rejects(Check::EqualVariance));
    let shape = if is_fat {
        "have fatter tails than a normal curve"
    } else if is_normal {
        "look normal"
    } else {
        "are not normal"
    };
    let volatility = match (clusters, shifts) {
        (true, _) => "comes in bursts",
        // Fat tails alone upset the F test.
        (false, true) if is_normal => "has shifted",
        _ => "shows no clear bursts",
    };
    let is_moving = clusters || shifts && is_normal;
    let (advice, methods): (_, &[_]) = match (is_normal, is_moving) {
        (false, true) => (
            "Choose a method that follows today's volatility and assumes no bell curve, such as adaptive, the default. \
             The normal method misjudges rare losses, and plain historical simulation reacts late.",
            &["adaptive"],
        ),
        (false, false) => (
            "The shape matters more than the timing here. Prefer historical simulation or a skewed t to the normal method, which \
             misjudges rare losses.",
            &["historical", "skew-t"],
        ),
        (true, true) => (
            "A bell curve will do, but its width must follow the market: prefer EWMA or GARCH to the plain normal method.",
            &["ewma", "garch"],
        ),
        (true, false) => (
            "Nothing here speaks against the normal method. A short or calm window can hide fat tails, so check it \
             with a backtest.",
            &["normal"],
        ),
    };
    let link = if is_normal == is_moving { "but" } else { "and" };
    let actions = methods
        .iter()
        .flat_map(|id| find(id))
        .map(|entry| Action::edit(format!("Use {}", entry.name), [Edit::method(entry.id)]))
        .collect();
    (format!("{subject} {shape}, {link} their volatility {volatility}."), advice.to_owned(), actions)
}

fn name(check: Check) -> &'static str {
    match check {
        Check::ZeroMean => "t test of the mean",
        Check::Wilcoxon => "Wilcoxon signed rank",
        Check::Skewness => "Skewness",
        Check::Kurtosis => "Kurtosis",
        Check::JarqueBera => "Jarque–Bera",
        Check::ShapiroWilk => "Shapiro–Wilk",
        Check::AndersonDarling => "Anderson–Darling",
        Check::Lilliefors => "Kolmogorov–Smirnov (Lilliefors)",
        Check::ChiSquare => "Chi-square",
        Check::EqualVariance => "F test of the halves",
        Check::LjungBox => "Ljung–Box",
        Check::LjungBoxSquares => "Ljung–Box on squares",
    }
}

fn meaning(check: Check, Test { statistic, p_value, .. }: Test) -> Text {
    let method = |id: &str| find(id).map_or_else(|_| id.into(), Entry::named);
    Text::from(match (check, p_value < SIGNIFICANCE) {
        (Check::ZeroMean, false) => {
            return text!("The mean could be zero, so {} loses nothing.", SAMPLE_MEAN.set_to("zero"));
        }
        (Check::ZeroMean, true) if statistic > 0.0 => {
            "The mean was above zero. Counting on it lowers a long holding's VaR."
        }
        (Check::ZeroMean, true) => {
            return text!(
                "The mean was below zero. With {}, a long holding's VaR leaves that out.",
                SAMPLE_MEAN.set_to("zero")
            );
        }
        (Check::Wilcoxon, false) => "The typical move could be zero: no drift to allow for.",
        (Check::Wilcoxon, true) => "The typical move is not zero. That matters mostly at long horizons.",
        (Check::Skewness, false) => "No clear lean to either side: a symmetric curve will do.",
        (Check::Skewness, true) if statistic < 0.0 => {
            return text!("Falls reach further than rises: prefer {} or historical.", method("skew-t"));
        }
        (Check::Skewness, true) => "Rises reach further than falls: a symmetric curve understates a short's risk.",
        (Check::Kurtosis, false) => "The tails are about as heavy as a normal curve's.",
        (Check::Kurtosis, true) if statistic > 0.0 => {
            return text!("Fat tails: normal and {} understate VaR at high confidence.", method("ewma"));
        }
        (Check::Kurtosis, true) => {
            return text!("Thin tails: normal and {} overstate VaR at high confidence.", method("ewma"));
        }
        (Check::JarqueBera, false) => {
            return text!("Skewness and kurtosis pass as normal: {} would add little.", method("cornish-fisher"));
        }
        (Check::JarqueBera, true) => "Not normal in skewness or kurtosis: use a method that fits the shape.",
        (Check::ShapiroWilk, false) => "The overall shape passes as normal, as the normal method needs.",
        (Check::ShapiroWilk, true) => "Not normal overall: the normal method rests on a wrong curve.",
        (Check::AndersonDarling, false) => "The tails, where VaR is read, pass as normal.",
        (Check::AndersonDarling, true) => {
            return text!("Not normal, by the test that weighs the tails most: consider {}.", method("evt"));
        }
        (Check::Lilliefors, false) => "The middle passes as normal. This says little about VaR's tail.",
        (Check::Lilliefors, true) => "Not normal even in the middle: a lower confidence is no cure.",
        (Check::ChiSquare, false) => "The classes fill as a normal curve expects. This says little about VaR's tail.",
        (Check::ChiSquare, true) => "The classes do not fill as a normal curve expects: prefer another curve.",
        (Check::EqualVariance, false) => "Both halves of the window are about as volatile: equal weights are fair.",
        (Check::EqualVariance, true) if statistic > 1.0 => {
            "The second half was wilder: equal weights may understate VaR."
        }
        (Check::EqualVariance, true) => "The second half was calmer: equal weights may overstate VaR.",
        (Check::LjungBox, false) => "Past moves do not predict the next, as the square-root rule needs.",
        (Check::LjungBox, true) => {
            "Moves seem to depend on earlier ones: check the square-root rule against overlapping."
        }
        (Check::LjungBoxSquares, false) => "No clear bursts of volatility: GARCH or EWMA would add little.",
        (Check::LjungBoxSquares, true) => {
            return text!("Large moves follow large moves: use adaptive, {} or {}.", method("garch"), method("ewma"));
        }
    })
}

fn rows(tests: &Tests, name: impl Fn(Check) -> String, meaning: impl Fn(Check, Test) -> String) -> Vec<Vec<Cell>> {
    let rows = tests.0.iter().map(|(check, result)| match result {
        Err(reason) => vec![Cell::text(name(*check)), Cell::text(format!("Not tested. {reason}")).tone(Tone::Muted)],
        Ok(test) => vec![
            Cell::text(name(*check)),
            Cell::text(meaning(*check, *test)),
            Cell::significant(test.statistic),
            p_value(*test),
            critical_cell(test.critical),
        ],
    });
    rows.collect()
}

pub fn p_value(test: Test) -> Cell {
    Cell::p_value(test.p_value).tone(if test.p_value < SIGNIFICANCE { Tone::Warning } else { Tone::Plain })
}

pub fn table(tests: &Tests, lags: usize, audience: Audience) -> Table {
    let meaning = |check, test| meaning(check, test).words(audience).to_owned();
    let name = |check| match check {
        Check::LjungBox | Check::LjungBoxSquares => format!("{} ({})", name(check), format::counted(lags, "lag")),
        _ => name(check).to_owned(),
    };
    Table::new("Tests", &["Test", "What it means", "Statistic", "p-value", "Rejects at 5%"], rows(tests, name, meaning))
}

pub fn of_var_series(series: &VarSeries) -> Vec<Block> {
    let verdict = match series.tests.0.get(&Check::AndersonDarling) {
        Some(Ok(test)) if test.p_value < SIGNIFICANCE => "They are not normal: a small p-value rejects normality.",
        Some(Ok(_)) => "They pass as normal.",
        _ => "They cannot be tested.",
    };
    let meaning =
        |_, test: Test| if test.p_value < SIGNIFICANCE { "Not normal" } else { "Passes as normal" }.to_owned();
    let (summary, rows) = (&series.statistics, rows(&series.tests, |check| name(check).to_owned(), meaning));
    let alike =
        |amount: f64| if summary.maximum.abs() < 1000.0 { format::money(amount) } else { format::fixed(amount, 0) };
    vec![
        Block::text(format!(
            "The {} range from {} to {}, and average {}. {verdict}",
            format::counted(summary.count, "VaR figure"),
            alike(summary.minimum),
            alike(summary.maximum),
            alike(summary.mean)
        )),
        Block::Table(Table::new(
            "Normality of the VaR series",
            &["Test", "Result", "Statistic", "p-value", "Rejects at 5%"],
            rows,
        )),
        Block::muted(
            "Each VaR is close to the one before, while the tests take them as independent, so they reject too readily. \
             Nor does a VaR need to be normal to be right: only a backtest shows that.",
        ),
    ]
}
