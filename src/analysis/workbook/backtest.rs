//! A backtest in formulas, by historical simulation and by the normal method.

use super::{
    Source,
    draft::{Draft, Entry, FIRST_ROW, Look, Table, formula, letter},
    ranked::rank_formula,
};
use crate::{
    analysis::Session,
    backtest::{DAYS, Plan},
    market::{Basis, Kind},
    methods::conventions,
    portfolio::Size,
    stats::empirical::QuantileRule,
};

/// Unless a number is set.
const USUAL_DAYS: usize = 250;
/// Periods tested × window × series, which a spreadsheet multiplies out at every change.
const MOST_WORK: usize = 20_000_000;

/// None where the method, the conventions or the length of the history allow no such sheet.
pub fn plan(session: &Session, source: &Source) -> Option<Plan> {
    let is_simple = source.inputs.horizon == 1 && source.conventions.basis != Basis::Log;
    let trial = session
        .trial(source.inputs)
        .ok()
        .filter(|_| is_simple && ["historical", "normal"].contains(&source.case.method.id))?;
    let wanted =
        if source.inputs.settings.contains_key(DAYS.key) { trial.plan.days } else { trial.plan.days.min(USUAL_DAYS) };
    let days = wanted.min(MOST_WORK / (trial.plan.window * source.factors().len())).max(1);
    let plan = session.trial(&source.inputs.clone().with(&DAYS, &days.to_string())).ok()?.plan;
    let has_moves = |factor: usize| {
        source.case.market.moves(factor, source.basis(factor), plan.periods(0).start..plan.origin(days)).is_ok()
    };
    source.factors().all(has_moves).then_some(plan)
}

pub fn write(source: &Source, draft: &mut Draft, plan: &Plan) {
    let about = "Each period's VaR from the window before it, against the loss that followed. On the left are the exposures of the evening before.";
    let (mut table, last) = (Table::new("Backtest", about, plan.days), letter(source.factors().end));
    table.add("", "Date", Look::Plain, &|day| source.date(plan.origin(day + 1)));
    for (factor, series) in source.case.market.factors.iter().enumerate() {
        table.add("", &series.name, Look::Money, &|day| {
            let price = format!("Prices!{}{}", letter(factor + 1), source.sheet_row(plan.origin(day)));
            let part = |(row, holding): (usize, &crate::portfolio::Holding)| match (
                holding.size,
                source.basis(factor),
                series.kind,
            ) {
                (Size::Units(_), Basis::Simple, Kind::Price) => format!("Holdings!$B${row}*Holdings!$C${row}*{price}"),
                (Size::Value(_), Basis::Change, Kind::Price) => format!("Holdings!$E${row}/ABS({price})"),
                _ => format!("Holdings!$F${row}"),
            };
            formula(
                source
                    .holdings_of(factor)
                    .map(part)
                    .chain(["0".to_owned()])
                    .collect::<Vec<_>>()
                    .join("+")
                    .trim_end_matches("+0"),
            )
        });
    }
    let exposures = |day: usize| source.across("Backtest", FIRST_ROW + day);
    let outcome = |day: usize| source.across("Returns", source.sheet_row(plan.origin(day + 1)));
    let losses = |day: usize| {
        let [first, end] = [plan.periods(day).start + 1, plan.origin(day)].map(|row| source.sheet_row(row));
        format!("-MMULT(Returns!$B{first}:${last}{end},TRANSPOSE({}))", exposures(day))
    };
    let rule = conventions::quantile_rule(&source.settings).unwrap_or(QuantileRule::Rank);
    table.add("loss", "Loss", Look::Money, &|day| formula(format!("-SUMPRODUCT({},{})", exposures(day), outcome(day))));
    table.add("mean", "Mean loss of the window", Look::Money, &|day| Entry::Array(format!("AVERAGE({})", losses(day))));
    table.add("rank", "Rank of VaR", Look::Plain, &|day| {
        formula(rank_formula(rule, &plan.periods(day).len().to_string()))
    });
    let [unwanted, wanted] = if source.has_mean() { ["", "[mean]+"] } else { ["-[mean]", ""] };
    table.add("historical", "Historical VaR", Look::Money, &|day| {
        Entry::Array(format!(
            "(1-MOD([rank],1))*LARGE({0},INT([rank]))+MOD([rank],1)*LARGE({0},INT([rank])+1){unwanted}",
            losses(day)
        ))
    });
    table.fill("HistoricalHits", "Violation?", Look::Plain, "IF([loss]>[historical],1,0)");
    table.add("normal", "Normal VaR", Look::Money, &|day| {
        Entry::Array(format!("{wanted}NORM.S.INV(ConfidenceLevel)*STDEV({})", losses(day)))
    });
    table.fill("NormalHits", "Violation?", Look::Plain, "IF([loss]>[normal],1,0)");
    draft.tables.push(table);

    draft.heading("The backtest");
    draft.step(
        "Periods tested",
        "Tested",
        "ROWS(NormalHits)",
        Look::Plain,
        &format!("The latest, each from a window of {}.", plan.periods(0).len()),
    );
    draft.step("Violations expected", "", "Tested*TailShare", Look::Plain, "");
    for method in ["Historical", "Normal"] {
        let (count, rate) = (format!("{method}Violations"), format!("{method}Violations/Tested"));
        draft.step(
            &format!("{method}: violations"),
            &count,
            &format!("SUM({method}Hits)"),
            Look::Plain,
            "Losses beyond VaR.",
        );
        let kupiec = format!(
            "2*(IF({count}=0,0,{count}*LN({rate}/TailShare))+IF({count}=Tested,0,(Tested-{count})*LN((1-{rate})/(1-TailShare))))"
        );
        draft.step(
            &format!("{method}: Kupiec's statistic"),
            &format!("{method}Kupiec"),
            &kupiec,
            Look::Fine,
            "Above 3.841, the count is off at the 5% level.",
        );
    }
}
