//! A backtest in formulas, by historical simulation and by the normal method.

use super::{
    calculation::Calculation,
    draft::{Content, Draft, FIRST_ROW, Look, Sheet, formula, letter},
    ranked::rank_formula,
};
use crate::{
    backtest::{Plan, Schedule},
    features::analysis::Analysis,
    market::{Basis, Kind},
    methods::Method,
    portfolio::Size,
};

/// The number of periods that are tested, unless a person sets it.
const USUAL_DAYS: usize = 250;
/// The limit on periods tested × window × series, which a spreadsheet multiplies out at every change.
const MOST_WORK: usize = 20_000_000;

/// Plans the backtest sheet, or returns `None` where the method, the conventions or the history allow none.
pub fn plan(calculation: &Calculation) -> Option<Plan> {
    let Analysis { session, options, .. } = calculation.analysis;
    let is_simple = calculation.conventions.horizon == 1 && calculation.conventions.basis != Basis::Log;
    let is_covered = matches!(calculation.method(), Method::Historical(_) | Method::Normal(_));
    let plan_of = |schedule: &Schedule| {
        session.backtest(&calculation.analysis.setup(), schedule).ok().map(|backtest| backtest.plan)
    };
    let whole = plan_of(&options.schedule).filter(|_| is_simple && is_covered)?;
    let wanted = options.schedule.days.unwrap_or(whole.days.min(USUAL_DAYS));
    let days = wanted.min(MOST_WORK / (whole.window * calculation.factors().len())).max(1);
    let plan = plan_of(&Schedule { days: Some(days), ..options.schedule })?;
    let has_moves = |factor: usize| {
        calculation
            .case
            .market
            .moves(factor, calculation.basis(factor), plan.periods(0).start..plan.origin(days))
            .is_ok()
    };
    calculation.factors().all(has_moves).then_some(plan)
}

pub fn write(calculation: &Calculation, draft: &mut Draft, plan: &Plan) {
    let about = "Each period's VaR from the window before it, against the loss that followed. On the left are the exposures of the evening before.";
    let (mut table, last) = (Sheet::new("Backtest", about, plan.days), letter(calculation.factors().end));
    table.add("", "Date", Look::Plain, &|day| calculation.date(plan.origin(day + 1)));
    for (factor, series) in calculation.case.market.factors.iter().enumerate() {
        table.add("", &series.name, Look::Money, &|day| {
            let price = format!("Prices!{}{}", letter(factor + 1), calculation.sheet_row(plan.origin(day)));
            let part = |(row, holding): (usize, &crate::portfolio::Holding)| match (
                holding.size,
                calculation.basis(factor),
                series.kind,
            ) {
                (Size::Units(_), Basis::Simple, Kind::Price) => format!("Holdings!$B${row}*Holdings!$C${row}*{price}"),
                (Size::Value(_), Basis::Change, Kind::Price) => format!("Holdings!$E${row}/ABS({price})"),
                _ => format!("Holdings!$F${row}"),
            };
            formula(
                calculation
                    .holdings_of(factor)
                    .map(part)
                    .chain(["0".to_owned()])
                    .collect::<Vec<_>>()
                    .join("+")
                    .trim_end_matches("+0"),
            )
        });
    }
    let exposures = |day: usize| calculation.across("Backtest", FIRST_ROW + day);
    let outcome = |day: usize| calculation.across("Returns", calculation.sheet_row(plan.origin(day + 1)));
    let losses = |day: usize| {
        let [first, end] = [plan.periods(day).start + 1, plan.origin(day)].map(|row| calculation.sheet_row(row));
        format!("-MMULT(Returns!$B{first}:${last}{end},TRANSPOSE({}))", exposures(day))
    };
    let rule = calculation.quantile_rule();
    table.add("loss", "Loss", Look::Money, &|day| formula(format!("-SUMPRODUCT({},{})", exposures(day), outcome(day))));
    table.add("mean", "Mean loss of the window", Look::Money, &|day| {
        Content::Array(format!("AVERAGE({})", losses(day)))
    });
    table.add("rank", "Rank of VaR", Look::Plain, &|day| {
        formula(rank_formula(rule, &plan.periods(day).len().to_string()))
    });
    let [unwanted, wanted] = if calculation.has_mean() { ["", "[mean]+"] } else { ["-[mean]", ""] };
    table.add("historical", "Historical VaR", Look::Money, &|day| {
        Content::Array(format!(
            "(1-MOD([rank],1))*LARGE({0},INT([rank]))+MOD([rank],1)*LARGE({0},INT([rank])+1){unwanted}",
            losses(day)
        ))
    });
    table.fill("HistoricalHits", "Violation?", Look::Plain, "IF([loss]>[historical],1,0)");
    table.add("normal", "Normal VaR", Look::Money, &|day| {
        Content::Array(format!("{wanted}NORM.S.INV(ConfidenceLevel)*STDEV({})", losses(day)))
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
