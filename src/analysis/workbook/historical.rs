//! The historical family in formulas: plain, weighted by age, and rescaled by volatility.

use super::{
    Source,
    draft::{Draft, Entry, FIRST_ROW, Look, formula, letter},
    ranked,
};
use crate::{
    basics::{Result, format::typed_number},
    market::{Basis, Kind},
    methods::{LARGE_RATIO, SUSPECT_SURPRISE, conventions},
};

impl Source<'_> {
    pub fn horizon(&self, draft: &mut Draft) {
        let label = format!("Horizon in {}s, h", self.case.market.frequency.period());
        draft.input(&label, "Horizon", self.inputs.horizon as f64, "The mean grows with h, and the spread with √h.");
    }

    pub fn decay(&self, draft: &mut Draft) {
        let lambda = typed_number(self.setting("lambda")).unwrap_or(1.0);
        draft.input("Decay, λ", "Decay", lambda, "Each period counts this much less than the next.");
    }
}

pub fn write(source: &Source, draft: &mut Draft) -> Result<()> {
    let (id, count) = (source.case.method.id, source.case.window);
    if id != "historical" {
        source.decay(draft);
    }
    let is_filtered = id == "volatility-weighted";
    let is_rescaled = is_filtered || source.inputs.horizon > 1 || !source.has_mean();
    if is_rescaled {
        source.horizon(draft);
        rescale(source, draft, is_filtered);
    }
    let moves = |row: usize| {
        if is_rescaled {
            source.across("Rescaled", FIRST_ROW + row)
        } else {
            source.across("Returns", source.return_row(row))
        }
    };
    let mut table = source.by_period(
        "Scenarios",
        "What today's holdings lose in each scenario: minus the sum of exposure × move.",
        0,
    );
    table.add("Losses", "Loss", Look::Money, &|row| {
        formula(format!("-{}", source.gain(&moves(row), source.compounds())))
    });
    if id == "age-weighted" {
        table.add("age", "Age", Look::Plain, &|row| Entry::Number((count - 1 - row) as f64));
        table.fill("Decayed", "λ to that power", Look::Fine, "Decay^[age]");
        table.fill("Weights", "Weight", Look::Tiny, "[Decayed]/SUM(Decayed)");
        draft.tables.push(table);
        ranked::weighted(draft, count, source.setting("interpolate") == "yes");
    } else {
        draft.tables.extend([table, ranked::sorted("Losses", "Loss", Look::Money, count)]);
        ranked::equal(draft, count, conventions::quantile_rule(&source.settings)?, Some("Losses"));
    }
    Ok(())
}

fn rescale(source: &Source, draft: &mut Draft, is_filtered: bool) {
    let about = if is_filtered {
        format!(
            "Each move × the next volatility ÷ that of its own period, carried to the horizon. A surprise of over {SUSPECT_SURPRISE} volatilities is not enlarged."
        )
    } else {
        "Each move carried to the horizon: h × the mean, if that is kept, and √h × the rest. Over each heading stands the mean.".to_owned()
    };
    let mut rescaled = source.by_period("Rescaled", &about, 0);
    let about = "EWMA: λ × the last variance + (1 − λ) × the last move squared, from the window's variance. Over each heading stands the mean taken off.";
    let mut variances = source.by_period("Variances", about, 1);
    for factor in source.factors() {
        let (key, column, name) =
            (format!("series {factor}"), letter(factor + 1), &source.case.market.factors[factor].name);
        let average = |range: &str, is_wanted: bool| {
            formula(if is_wanted { format!("AVERAGE({range})") } else { "0".to_owned() })
        };
        let (guide, guides) = guide(source, factor);
        let variance = |row: usize| match row.checked_sub(1) {
            None => Entry::Array(format!("VAR({guides})")),
            Some(before) => formula(format!("Decay*[{key}-]+(1-Decay)*({}-[{key}^])^2", guide(before))),
        };
        variances.add(&key, name, Look::Tiny, &variance).top =
            if source.has_mean() { Entry::Array(format!("AVERAGE({guides})")) } else { Entry::Number(0.0) };
        let cell = |row: usize| {
            let [own, next, mean] = [FIRST_ROW + row, FIRST_ROW + source.case.window, FIRST_ROW - 2]
                .map(|row| format!("Variances!{column}{row}"));
            let is_held = format!(
                "AND(ABS({}-{mean})>{SUSPECT_SURPRISE}*SQRT({own}),{next}>{}*{own})",
                guide(row),
                LARGE_RATIO.powi(2)
            );
            let ratio =
                if is_filtered { format!("*IF(OR({own}=0,{is_held}),1,SQRT({next}/{own}))") } else { String::new() };
            let drift = if source.has_mean() { format!("Horizon*[{key}^]+") } else { String::new() };
            let moved = format!("{drift}SQRT(Horizon)*(Returns!{column}{}-[{key}^]){ratio}", source.return_row(row));
            formula(if source.basis(factor) == Basis::Simple { format!("MAX(-1,{moved})") } else { moved })
        };
        rescaled.add(&key, name, Look::Fine, &cell).top =
            average(&source.window_of(factor), source.has_mean() || !is_filtered);
    }
    draft.tables.extend(is_filtered.then_some(variances).into_iter().chain([rescaled]));
}

/// What volatility is judged by, in one period and in the whole window. For changes of a price, that is its returns.
fn guide(source: &Source, factor: usize) -> (impl Fn(usize) -> String, String) {
    let (column, series) = (letter(factor + 1), &source.case.market.factors[factor]);
    let by_returns = source.basis(factor) == Basis::Change
        && series.kind == Kind::Price
        && series.moves(Basis::Simple, source.case.periods()).is_ok();
    let (first, last) = (source.return_row(0), source.return_row(source.case.window - 1));
    let before =
        if by_returns { format!("/Prices!{column}${}:{column}${}", first - 1, last - 1) } else { String::new() };
    let all = format!("{}{before}", source.window_of(factor));
    let one = move |index: usize| {
        let before = if by_returns { format!("/Prices!{column}{}", first + index - 1) } else { String::new() };
        format!("Returns!{column}{}{before}", first + index)
    };
    (one, all)
}
