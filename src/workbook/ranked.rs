//! The last step: from ranked losses, or from a table of quantiles, to VaR and ES.

use super::draft::{Content, Draft, Look, Sheet};
use crate::stats::empirical::QuantileRule;

/// Returns the formula for the rank of VaR among `count` losses, from the worst.
pub fn rank_formula(rule: QuantileRule, count: &str) -> String {
    let tail = format!("ROUND({count}*TailShare,9)");
    match rule {
        QuantileRule::Rank | QuantileRule::Kernel => format!("MAX({tail},1)"),
        QuantileRule::Lower => format!("INT({tail})+1"),
        QuantileRule::Excel => format!("IF({tail}<1,1,ROUND(({count}-1)*TailShare,9)+1)"),
    }
}

/// Returns a table of `count` ranks, with the column `Ranked` sorted from the name `unsorted`.
pub fn sorted(unsorted: &str, heading: &str, look: Look, count: usize) -> Sheet {
    let mut table = Sheet::new("Ranking", "From the worst down.", count);
    table.add("Ranks", "Rank", Look::Plain, &|row| Content::Number(row as f64 + 1.0));
    table.fill("Ranked", heading, look, &format!("LARGE({unsorted},[Ranks])"));
    table
}

/// Adds the steps to VaR and ES from `Ranks` and `Ranked`, which are the worst of `count` equally likely losses. `all`
/// names the range of all the losses, if the workbook has them.
pub fn equal(draft: &mut Draft, count: usize, rule: QuantileRule, all: Option<&str>) {
    draft.heading("From the ranked losses");
    draft.put("Scenarios, n", "ScenarioCount", Content::Number(count as f64), Look::Plain, "");
    draft.step(
        "Scenarios in the tail, n·p",
        "TailCount",
        "MAX(ROUND(ScenarioCount*TailShare,9),1)",
        Look::Plain,
        "At least one.",
    );
    let why = match rule {
        QuantileRule::Lower => "The first whole rank after n·p.",
        QuantileRule::Excel => "(n − 1)·p + 1, as PERCENTILE.INC has it.",
        _ => "n·p.",
    };
    draft.step("Rank of VaR, from the worst", "CutOff", &rank_formula(rule, "ScenarioCount"), Look::Plain, why);
    let var = "INDEX(Ranked,INT(CutOff))+(CutOff-INT(CutOff))*(INDEX(Ranked,INT(CutOff)+1)-INDEX(Ranked,INT(CutOff)))";
    draft.step("VaR", "Result", var, Look::Money, "The loss at that rank, or on the line between two.");
    let es = "(SUMIF(Ranks,\"<=\"&INT(TailCount),Ranked)+(TailCount-INT(TailCount))*INDEX(Ranked,INT(TailCount)+1))/TailCount";
    draft.step(
        "ES",
        "TailResult",
        es,
        Look::Money,
        "The mean of the worst n·p losses, the last one counted by its fraction.",
    );
    if let Some(all) = all.filter(|_| rule != QuantileRule::Excel) {
        let why = "It goes to rank (n − 1)·p + 1, up to one place milder. Both rules are in use; Tailgauge has a setting for each.";
        draft.step(
            "VaR by Excel's PERCENTILE",
            "PercentileResult",
            &format!("PERCENTILE({all},ConfidenceLevel)"),
            Look::Money,
            why,
        );
    }
}

/// Adds the steps to VaR and ES from `Losses` and their `Weights`, which add up to 1.
pub fn weighted(draft: &mut Draft, count: usize, is_interpolated: bool) {
    let mut table = sorted("Losses", "Loss", Look::Money, count);
    table.fill("Reached", "Weight of this loss and worse", Look::Percent, "SUMPRODUCT((Losses>=[Ranked])*Weights)");
    draft.tables.push(table);
    draft.heading("From the ranked losses");
    let why = "The first at which the weights add up to p.";
    draft.step(
        "Rank of VaR, from the worst",
        "CutOff",
        "SUMPRODUCT(--(Reached<TailShare*(1-1E-10)))+1",
        Look::Plain,
        why,
    );
    draft.step("The loss there", "Boundary", "INDEX(Ranked,CutOff)", Look::Money, "");
    let between = "IF(CutOff=1,Boundary,INDEX(Ranked,CutOff-1)+(Boundary-INDEX(Ranked,CutOff-1))*\
                   (TailShare-INDEX(Reached,CutOff-1))/(INDEX(Reached,CutOff)-INDEX(Reached,CutOff-1)))";
    let (var, why) = if is_interpolated { (between, "On the line from the loss before it.") } else { ("Boundary", "") };
    draft.step("VaR", "Result", var, Look::Money, why);
    let es = "MAX(Result,Boundary+SUMPRODUCT((Losses>Boundary)*(Losses-Boundary)*Weights)/TailShare)";
    draft.step("ES", "TailResult", es, Look::Money, "The weighted mean of the tail.");
    let why = "It counts every period alike, whatever its age.";
    draft.step("VaR by Excel's PERCENTILE", "PercentileResult", "PERCENTILE(Losses,ConfidenceLevel)", Look::Money, why);
}

/// Adds the steps to VaR and ES from rising `Tails`, the `TailLosses` that are exceeded so often, and the `Areas` under
/// them. `tail` is the chance to look up.
pub fn from_quantiles(draft: &mut Draft, tail: &str, has_es: bool) {
    draft.heading("From the table of the tail");
    draft.step("The chance to look up", "Sought", tail, Look::Percent, "");
    draft.step(
        "The row at or before it",
        "Place",
        "MIN(MATCH(Sought*(1+1E-9),Tails,1),ROWS(Tails)-1)",
        Look::Plain,
        "",
    );
    let var = "INDEX(TailLosses,Place)+(INDEX(TailLosses,Place+1)-INDEX(TailLosses,Place))*\
               (Sought-INDEX(Tails,Place))/(INDEX(Tails,Place+1)-INDEX(Tails,Place))";
    draft.step("VaR", "Result", var, Look::Money, "On the line between that row and the next.");
    let es = "(INDEX(Areas,Place)+(Sought-INDEX(Tails,Place))*(INDEX(TailLosses,Place)+Result)/2)/Sought";
    let (es, why) = if has_es {
        (es, "The area under the losses up to there, over its width.")
    } else {
        ("\"None\"", "This method gives no finite ES here.")
    };
    draft.step("ES", "TailResult", es, Look::Money, why);
}
