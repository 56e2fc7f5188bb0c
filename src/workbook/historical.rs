//! The historical family in formulas: plain, weighted by age, and rescaled by volatility.

use super::{
    calculation::Calculation,
    draft::{Content, Draft, FIRST_ROW, Look, formula, letter},
    ranked,
};
use crate::{
    basics::Result,
    market::{Basis, Kind},
    methods::{LARGE_RATIO, Method, SUSPECT_RESIDUAL, conventions::LAMBDA},
};

impl Calculation<'_> {
    pub fn horizon(&self, draft: &mut Draft) {
        let label = format!("Horizon in {}s, h", self.case.market.frequency.period());
        draft.input(&label, "Horizon", self.inputs.horizon as f64, "The mean grows with h, and the spread with √h.");
    }

    pub fn decay(&self, draft: &mut Draft) {
        let lambda = self.method().option(&LAMBDA).unwrap_or(1.0);
        draft.input("Decay, λ", "Decay", lambda, "Each period counts this much less than the next.");
    }
}

pub fn write(calculation: &Calculation, draft: &mut Draft) -> Result<()> {
    let (method, count) = (calculation.method(), calculation.case.window);
    if !matches!(method, Method::Historical(_)) {
        calculation.decay(draft);
    }
    let is_filtered = matches!(method, Method::VolatilityWeighted(_));
    let is_rescaled = is_filtered || calculation.inputs.horizon > 1 || !calculation.has_mean();
    if is_rescaled {
        calculation.horizon(draft);
        rescale(calculation, draft, is_filtered);
    }
    let moves = |row: usize| {
        if is_rescaled {
            calculation.across("Rescaled", FIRST_ROW + row)
        } else {
            calculation.across("Returns", calculation.return_row(row))
        }
    };
    let mut table = calculation.by_period(
        "Scenarios",
        "What today's holdings lose in each scenario: minus the sum of exposure × move.",
        0,
    );
    table.add("Losses", "Loss", Look::Money, &|row| {
        formula(format!("-{}", calculation.gain(&moves(row), calculation.compounds())))
    });
    if let Method::AgeWeighted(own) = method {
        table.add("age", "Age", Look::Plain, &|row| Content::Number((count - 1 - row) as f64));
        table.fill("Decayed", "λ to that power", Look::Fine, "Decay^[age]");
        table.fill("Weights", "Weight", Look::Tiny, "[Decayed]/SUM(Decayed)");
        draft.tables.push(table);
        ranked::weighted(draft, count, own.is_interpolated);
    } else {
        draft.tables.extend([table, ranked::sorted("Losses", "Loss", Look::Money, count)]);
        ranked::equal(draft, count, calculation.quantile_rule(), Some("Losses"));
    }
    Ok(())
}

fn rescale(calculation: &Calculation, draft: &mut Draft, is_filtered: bool) {
    let about = if is_filtered {
        format!(
            "Each move × the next volatility ÷ that of its own period, carried to the horizon. A surprise of over {SUSPECT_RESIDUAL} volatilities is not enlarged."
        )
    } else {
        "Each move carried to the horizon: h × the mean, if that is kept, and √h × the rest. Over each heading stands the mean.".to_owned()
    };
    let mut rescaled = calculation.by_period("Rescaled", &about, 0);
    let about = "EWMA: λ × the last variance + (1 − λ) × the last move squared, from the window's variance. Over each heading stands the mean taken off.";
    let mut variances = calculation.by_period("Variances", about, 1);
    for factor in calculation.factors() {
        let (key, column, name) =
            (format!("series {factor}"), letter(factor + 1), &calculation.case.market.factors[factor].name);
        let average = |range: &str, is_wanted: bool| {
            formula(if is_wanted { format!("AVERAGE({range})") } else { "0".to_owned() })
        };
        let (guide, guides) = guide(calculation, factor);
        let variance = |row: usize| match row.checked_sub(1) {
            None => Content::Array(format!("VAR({guides})")),
            Some(before) => formula(format!("Decay*[{key}-]+(1-Decay)*({}-[{key}^])^2", guide(before))),
        };
        variances.add(&key, name, Look::Tiny, &variance).top =
            if calculation.has_mean() { Content::Array(format!("AVERAGE({guides})")) } else { Content::Number(0.0) };
        let cell = |row: usize| {
            let [own, next, mean] = [FIRST_ROW + row, FIRST_ROW + calculation.case.window, FIRST_ROW - 2]
                .map(|row| format!("Variances!{column}{row}"));
            let is_held = format!(
                "AND(ABS({}-{mean})>{SUSPECT_RESIDUAL}*SQRT({own}),{next}>{}*{own})",
                guide(row),
                LARGE_RATIO.powi(2)
            );
            let ratio =
                if is_filtered { format!("*IF(OR({own}=0,{is_held}),1,SQRT({next}/{own}))") } else { String::new() };
            let drift = if calculation.has_mean() { format!("Horizon*[{key}^]+") } else { String::new() };
            let moved =
                format!("{drift}SQRT(Horizon)*(Returns!{column}{}-[{key}^]){ratio}", calculation.return_row(row));
            formula(if calculation.basis(factor) == Basis::Simple { format!("MAX(-1,{moved})") } else { moved })
        };
        rescaled.add(&key, name, Look::Fine, &cell).top =
            average(&calculation.window_of(factor), calculation.has_mean() || !is_filtered);
    }
    draft.tables.extend(is_filtered.then_some(variances).into_iter().chain([rescaled]));
}

/// Returns formulas for the moves that a factor's volatility is judged by, in one period and in the whole window. For
/// changes of a price, those are its returns.
fn guide(calculation: &Calculation, factor: usize) -> (impl Fn(usize) -> String, String) {
    let (column, series) = (letter(factor + 1), &calculation.case.market.factors[factor]);
    let by_returns = calculation.basis(factor) == Basis::Change
        && series.kind == Kind::Price
        && series.moves(Basis::Simple, calculation.case.periods()).is_ok();
    let (first, last) = (calculation.return_row(0), calculation.return_row(calculation.case.window - 1));
    let before =
        if by_returns { format!("/Prices!{column}${}:{column}${}", first - 1, last - 1) } else { String::new() };
    let all = format!("{}{before}", calculation.window_of(factor));
    let one = move |index: usize| {
        let before = if by_returns { format!("/Prices!{column}{}", first + index - 1) } else { String::new() };
        format!("Returns!{column}{}{before}", first + index)
    };
    (one, all)
}
