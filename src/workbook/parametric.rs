//! The normal, lognormal, Student t and EWMA methods in formulas.

use std::f64::consts::PI;

use super::{
    calculation::Calculation,
    draft::{Content, Draft, FIRST_ROW, Look, Sheet, formula, letter},
};
use crate::{
    basics::Result,
    methods::{Freedom, LossDistribution, Method, Scaled, StudentT},
    portfolio::Revaluation,
    stats::moments,
};

/// The most series in a covariance matrix. With more, the book's own losses give the variance in far fewer cells.
const MOST_IN_MATRIX: usize = 40;

/// Returns the formula for the distance beyond which a t with `Freedom` degrees leaves the chance `tail` on the nearer
/// side. Excel's own T.INV would cut the degrees to a whole number.
pub fn student_distance(tail: &str) -> String {
    format!("SQRT(Freedom*(1/BETA.INV(2*MIN({tail},1-{tail}),Freedom/2,0.5)-1))")
}

/// Returns the formula for that t's mean beyond `quantile`, times the chance of being there.
pub fn student_partial_mean(quantile: &str) -> String {
    format!(
        "EXP(GAMMALN((Freedom+1)/2)-GAMMALN(Freedom/2))/SQRT(Freedom*PI())*Freedom/(Freedom-1)*(1+{quantile}^2/Freedom)^((1-Freedom)/2)"
    )
}

pub fn write(calculation: &Calculation, draft: &mut Draft, scaled: &Scaled) -> Result<()> {
    calculation.horizon(draft);
    one_period(calculation, draft);
    draft.heading("The curve");
    let (shift, scale) = match (calculation.method(), calculation.forecast.freedom) {
        (Method::StudentT(options), Some(freedom)) => student(calculation, draft, scaled, options, freedom)?,
        _ => {
            draft.step(
                "Quantile, q",
                "Quantile",
                "NORM.S.INV(ConfidenceLevel)",
                Look::Fine,
                "Of the standard normal curve.",
            );
            draft.step(
                "Mean beyond it, e",
                "TailMean",
                "NORM.S.DIST(Quantile,FALSE)/TailShare",
                Look::Fine,
                "Its density at q, over p.",
            );
            ("Horizon*MeanLoss", "SQRT(Horizon)*Deviation")
        }
    };
    draft.heading("Over the horizon");
    draft.step("Expected loss, m", "Shift", shift, Look::Money, "h times one period's.");
    draft.step("Scale, s", "Spread", scale, Look::Money, "√h times one period's.");
    let is_finite = scaled.es(calculation.inputs.confidence).is_finite();
    let es = |text: &'static str| if is_finite { text } else { "\"Infinite\"" };
    if scaled.log_base.is_some() {
        draft.say("The last step suits a book that is all long or all short. With much of both, Tailgauge compounds each side apart, and its figure differs.");
    }
    if scaled.log_base.is_none() {
        draft.step("VaR", "Result", "Shift+Spread*Quantile", Look::Money, "m + s·q");
        draft.step("ES", "TailResult", es("Shift+Spread*TailMean"), Look::Money, "m + s·e");
        return Ok(());
    }
    draft.step(
        "The money at risk, V",
        "AtRisk",
        "SUM(Exposures)",
        Look::Money,
        "It turns a loss in log returns into money.",
    );
    draft.step(
        "VaR",
        "Result",
        "AtRisk*(1-EXP(-(Shift+Spread*Quantile)/AtRisk))",
        Look::Money,
        "V·(1 − exp(−(m + s·q)/V))",
    );
    let mean = if calculation.forecast.freedom.is_some() {
        draft.tables.push(nodes());
        "SUMPRODUCT(NodeLosses,NodeWeights)/SUM(NodeWeights)"
    } else {
        "AtRisk*(1-EXP(-Shift/AtRisk+(Spread/AtRisk)^2/2)*NORM.S.DIST(-Quantile-Spread/AtRisk,TRUE)/TailShare)"
    };
    draft.step("ES", "TailResult", es(mean), Look::Money, "The mean of the same over the tail.");
    Ok(())
}

/// Adds the steps for one period's loss, which define `MeanLoss` and `Deviation`.
fn one_period(calculation: &Calculation, draft: &mut Draft) {
    let (is_typed, is_ewma) = (calculation.case.market.is_assumed, matches!(calculation.method(), Method::Ewma(_)));
    if is_ewma {
        calculation.decay(draft);
    }
    draft.heading("One period");
    let (mean, why) = if calculation.has_mean() {
        ("AVERAGE(Losses)", "The window's. A negative loss is a gain.")
    } else {
        ("0", "Taken as zero.")
    };
    draft.step("Mean loss", "MeanLoss", mean, Look::Money, why);
    if !is_typed {
        let mut table = calculation.by_period(
            "Scenarios",
            "What today's holdings would have lost in each period: minus the sum of exposure × move.",
            0,
        );
        table.add("Losses", "Loss", Look::Money, &|row| {
            formula(format!(
                "-{}",
                calculation.gain(&calculation.across("Returns", calculation.return_row(row)), false)
            ))
        });
        if is_ewma {
            let update = |before: &str| format!("Decay*{before}+(1-Decay)*([Losses]-MeanLoss)^2");
            table.recur(
                "Smoothed",
                "Variance for the next period",
                Look::Money,
                [&update("VAR(Losses)"), &update("[Smoothed-]")],
            );
        }
        draft.tables.push(table);
    }
    let (variance, why) = if is_ewma {
        (
            "INDEX(Smoothed,ROWS(Smoothed))",
            "λ × the last variance + (1 − λ) × the last loss squared, from the window's variance on.",
        )
    } else if is_typed || calculation.factors().len() <= MOST_IN_MATRIX {
        covariances(calculation, draft);
        (
            "SUMPRODUCT(MMULT(Exposures,Covariances),Exposures)",
            "The sum over every pair of series of exposure × exposure × covariance.",
        )
    } else {
        (
            "VAR(Losses)",
            "That of the book's losses, which is the sum over every pair of exposure × exposure × covariance.",
        )
    };
    draft.step("Variance of the book", "BookVariance", variance, Look::Money, why);
    draft.step("Standard deviation", "Deviation", "SQRT(BookVariance)", Look::Money, "Its square root.");
}

fn covariances(calculation: &Calculation, draft: &mut Draft) {
    let (market, count) = (&calculation.case.market, calculation.factors().len());
    let about = if market.is_assumed {
        "Correlation × volatility × volatility."
    } else {
        "Of the window's moves, dividing by n − 1."
    };
    let mut table = Sheet::new("Covariance", about, count);
    table.add("", "", Look::Plain, &|row| Content::Text(market.factors[row].name.clone()));
    for column in calculation.factors() {
        let typed = |factor: usize, row: usize| format!("Assets!{}{}", letter(factor + 1), FIRST_ROW + row);
        let entry = |row: usize| match market.is_assumed {
            true => formula(format!("{}*{}*{}", typed(column, 3 + row), typed(column, 2), typed(row, 2))),
            false => formula(format!("COVARIANCE.S({},{})", calculation.window_of(row), calculation.window_of(column))),
        };
        table.add("", &market.factors[column].name, Look::Tiny, &entry);
    }
    draft.tables.push(table);
    draft.names.push((
        "Covariances".to_owned(),
        format!("Covariance!$B${FIRST_ROW}:${}${}", letter(count), FIRST_ROW + count - 1),
    ));
}

/// Adds the steps of the Student t method, and returns the formulas of its shift and its scale.
fn student(
    calculation: &Calculation,
    draft: &mut Draft,
    scaled: &Scaled,
    options: &StudentT,
    freedom: f64,
) -> Result<(&'static str, &'static str)> {
    let is_given = matches!(options.freedom, Freedom::Given(_));
    draft.input(
        "Degrees of freedom, ν",
        "Freedom",
        freedom,
        if is_given { "As set." } else { "Fitted by Tailgauge. It stays as it is when a holding changes." },
    );
    let shift = if options.freedom == Freedom::Fitted {
        let exposure = calculation.case.exposure(calculation.conventions.basis)?;
        let (losses, horizon) = (
            exposure.losses(&calculation.case.moves(&exposure)?, Revaluation::Delta),
            calculation.inputs.horizon as f64,
        );
        let (mean, deviation) =
            (if calculation.has_mean() { moments::mean(&losses) } else { 0.0 }, moments::standard_deviation(&losses));
        draft.input(
            "Location",
            "Location",
            (scaled.shift / horizon - mean) / deviation,
            "Fitted, in standard deviations from the mean.",
        );
        draft.input("Width", "Width", scaled.scale / horizon.sqrt() / deviation, "Fitted, in standard deviations.");
        "Horizon*(MeanLoss+Location*Deviation)"
    } else {
        let (width, why) = if options.is_raw {
            ("1", "The standard deviation itself.")
        } else {
            ("SQRT((Freedom-2)/Freedom)", "It gives the t the book's variance.")
        };
        draft.step("Width", "Width", width, Look::Fine, why);
        "Horizon*MeanLoss"
    };
    draft.step(
        "Quantile, q",
        "Quantile",
        &student_distance("TailShare"),
        Look::Fine,
        "Through BETA.INV, as T.INV would cut ν to a whole number.",
    );
    draft.step(
        "Mean beyond it, e",
        "TailMean",
        &format!("{}/TailShare", student_partial_mean("Quantile")),
        Look::Fine,
        "",
    );
    Ok((shift, "SQRT(Horizon)*Width*Deviation"))
}

/// Returns the sheet of tanh-sinh points that average over a t's tail, which has no closed form once compounded.
fn nodes() -> Sheet {
    let position = |row: usize| (row as f64 - 18.0) / 6.0;
    let share = |row: usize| 1.0 / (1.0 + (PI * position(row).sinh()).exp());
    let mut table = Sheet::new("Tail", "Points through the tail, with the weights that average over it.", 37);
    table.add("share", "Share of the tail beyond", Look::Tiny, &|row| Content::Number(share(row)));
    table.add("NodeWeights", "Weight", Look::Tiny, &|row| {
        Content::Number(position(row).cosh() * share(row) * (1.0 - share(row)))
    });
    table.fill("tail", "Chance", Look::Tiny, "MAX(TailShare*[share],1E-11)");
    table.fill(
        "NodeLosses",
        "Loss",
        Look::Money,
        &format!("AtRisk*(1-EXP(-(Shift+Spread*{})/AtRisk))", student_distance("[tail]")),
    );
    table
}
