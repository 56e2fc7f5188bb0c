//! The adaptive method in formulas. What was fitted is an input, and all else follows from the prices.

use super::{
    calculation::Calculation,
    draft::{Content, Draft, FIRST_ROW, Look, Sheet, formula, letter},
    parametric::{student_distance, student_partial_mean},
    ranked,
};
use crate::{
    basics::Result,
    market::Basis,
    methods::{AdaptiveFit, adaptive_rules::*},
};

pub fn write(calculation: &Calculation, draft: &mut Draft, fit: &AdaptiveFit) -> Result<()> {
    parameters(draft, fit);
    activity(calculation, draft)?;
    draft.tables.push(volatility(calculation, fit));
    size(draft, fit);
    tomorrow(draft);
    draft.tables.push(ranked::sorted("Surprises", "Surprise", Look::Fine, fit.moving.len()));
    tail(draft, fit);
    ranked::from_quantiles(draft, "MIN(TailShare/MovingChance,0.5)", true);
    Ok(())
}

fn parameters(draft: &mut Draft, fit: &AdaptiveFit) {
    draft.heading("Fitted by Tailgauge");
    draft.say("These stay as they are when a holding changes. Tailgauge would fit them again, and for a very different book its figure can differ by a tenth or more.");
    let weights = [
        ("Constant, ω", "Omega"),
        ("Weight on the slow part, a", "OnSlow"),
        ("Weight on activity, δ", "OnActivity"),
        ("Weight on falls, γ", "OnFalls"),
        ("Memory, β", "Memory"),
    ];
    weights.iter().zip(fit.weights).for_each(|((label, name), value)| draft.input(label, name, value, ""));
    draft.input("Pace of the slow part", "SlowRate", fit.slow_rate, "");
    draft.input("Degrees of freedom of the usual tail", "Freedom", fit.freedom, "");
    draft.input(
        "Share of small swings taken for noise",
        "Steadying",
        fit.steadying,
        "It is high only where volatility never seems to move.",
    );
    draft.input(
        "Chance that the book moves",
        "MovingChance",
        fit.moving_chance,
        "Periods in which it stood still are left out of the sheets.",
    );
    draft.input("The horizon's volatility over the next period's", "Stretch", fit.stretch, "1 for one period.");
    draft.input(
        "Share of the tail's shape that lasts so long",
        "KeptShare",
        fit.kept_share,
        "The rest is normal, as sums tend to be.",
    );
    draft.input("Periods for which the mean goes on", "Drifting", fit.drifting, "");
}

fn activity(calculation: &Calculation, draft: &mut Draft) -> Result<()> {
    let (market, periods) = (&calculation.case.market, calculation.case.periods());
    let about = "ln(high ÷ low), or 0 where that is missing or impossible. Over each heading stands what brings it to the size of the moves.";
    let (mut ranges, mut has_ranges) = (calculation.by_period("Ranges", about, 0), false);
    let mut table = calculation.by_period(
        "Activity",
        "Each series' range where the file has one, and else the size of its move.",
        0,
    );
    for (index, factor) in market.factors.iter().enumerate() {
        let (column, basis) = (letter(index + 1), calculation.basis(index));
        let (moves, levels) = (
            market.moves(index, basis, periods.clone())?,
            (basis == Basis::Change).then(|| &factor.levels[periods.clone()]),
        );
        let own = factor.ranges.as_ref().map(|ranges| usable_ranges(&ranges[periods.clone()], moves, levels));
        let own = own.filter(|own| own.iter().zip(moves).any(|(range, movement)| range * movement != 0.0));
        has_ranges |= own.is_some();
        let all = format!("{column}{FIRST_ROW}:{column}{}", FIRST_ROW + periods.len() - 1);
        let scale = formula(format!("SUMPRODUCT(({all}>0)*ABS({}))/SUM({all})", calculation.window_of(index)));
        let cell = |row: usize| own.as_ref().map_or(Content::Empty, |own| Content::Number(own[row]));
        ranges.add("", &factor.name, Look::Fine, &cell).top = if own.is_some() { scale } else { Content::Empty };
        table.add("", &factor.name, Look::Fine, &|row| {
            let (range, size) = (
                format!("Ranges!{column}{}", FIRST_ROW + row),
                format!("ABS(Returns!{column}{})", calculation.return_row(row)),
            );
            formula(if own.is_some() {
                format!("IF({range}>0,{range}*Ranges!{column}${},{size})", FIRST_ROW - 2)
            } else {
                size
            })
        });
    }
    for (key, heading, exposures) in
        [("AllLegs", "In money, all holdings", "ABS(Exposures)"), ("SignedLegs", "Longs less shorts", "Exposures")]
    {
        table.add(key, heading, Look::Money, &|row| {
            formula(format!("SUMPRODUCT({exposures},{})", calculation.across("Activity", FIRST_ROW + row)))
        });
    }
    draft.tables.extend(has_ranges.then_some(ranges).into_iter().chain([table]));
    Ok(())
}

fn steadied(volatility: &str) -> String {
    format!("{volatility}-Steadying*MEDIAN({volatility}-MeanLevel,-{NOISE}*MeanLevel,{NOISE}*MeanLevel)")
}

fn volatility(calculation: &Calculation, fit: &AdaptiveFit) -> Sheet {
    let about = "The book's gains, and the volatility that each was expected to have. From the gain g on, all is in units of u.";
    let mut table = Sheet::new("Volatility", about, fit.moving.len());
    table.add("", "Date", Look::Plain, &|row| calculation.date(calculation.case.periods().start + 1 + fit.moving[row]));
    let gain = |row: usize| {
        formula(
            calculation
                .gain(&calculation.across("Returns", calculation.return_row(fit.moving[row])), calculation.compounds()),
        )
    };
    table.add("money", "Gain", Look::Money, &gain);
    table.fill(
        "LogGains",
        "As it compounds",
        Look::Money,
        if fit.compounds { "AtRisk*LN(1+[money]/AtRisk)" } else { "[money]" },
    );
    table.fill("CutGains", "Huge ones cut short", Look::Money, "MEDIAN([LogGains],PlainMean-Reach,PlainMean+Reach)");
    let legs = letter(calculation.factors().end + 1);
    table.add("MovingLegs", "The holdings' activity", Look::Money, &|row| {
        formula(format!("Activity!{legs}{}", FIRST_ROW + fit.moving[row]))
    });
    table.fill("gain", "Gain, g", Look::Fine, "([LogGains]-MeanGain)/Unit");
    table.recur("worst", "Worst before", Look::Fine, ["0", "MIN([worst-],[gain-])"]);
    table.add("Records", "A record loss?", Look::Plain, &|row| {
        formula(if row < FEWEST_FOR_RECORD { "0" } else { "IF([gain]<[worst],1,0)" })
    });
    table.fill(
        "activity",
        "Activity, x",
        Look::Fine,
        "MAX(LegWeight*[MovingLegs]/MeanLegs+(1-LegWeight)*ABS([gain]),-[gain]*[Records])",
    );
    table.fill("fall", "Fall, f", Look::Fine, "(ABS([gain])-Side*[gain])/2");
    table.recur(
        "slow",
        "Slow part after it, m",
        Look::Fine,
        ["1+SlowRate*([activity]-1)", "[slow-]+SlowRate*([activity]-[slow-])"],
    );
    table.recur("Expected", "Volatility before it, s", Look::Fine, ["1", "[Following-]"]);
    table.fill(
        "Following",
        "Volatility after it",
        Look::Fine,
        "Omega+OnSlow*[slow]+OnActivity*[activity]+OnFalls*[fall]+Memory*[Expected]",
    );
    table.fill("steady", "s, less noise", Look::Fine, &steadied("[Expected]"));
    let most = format!("MAX({HUGE},ABS([gain])/Tomorrow)");
    table.fill("Surprises", "Surprise: loss ÷ s", Look::Fine, &format!("MEDIAN(-[gain]/[steady],-{most},{most})"));
    table.fill("SurpriseSizes", "Its size, cut short", Look::Fine, &format!("MIN(ABS([Surprises]),{HUGE})"));
    table
}

fn size(draft: &mut Draft, fit: &AdaptiveFit) {
    draft.heading("The book's gains");
    draft.step("Periods in which it moved, n", "MovingCount", "ROWS(LogGains)", Look::Plain, "");
    if fit.compounds {
        let value = "SUMPRODUCT(ABS(Exposures))^2/IF(SUM(Exposures)=0,1,SUM(Exposures))";
        draft.step(
            "The amount on which losses compound, V",
            "AtRisk",
            value,
            Look::Money,
            "The holdings' value, if all are long.",
        );
    }
    draft.step("Plain mean", "PlainMean", "AVERAGE(LogGains)", Look::Money, "");
    draft.step("Where a move counts as huge", "Reach", &format!("{HUGE}*AVEDEV(LogGains)"), Look::Money, "");
    draft.step(
        "Mean gain",
        "MeanGain",
        "AVERAGE(CutGains)",
        Look::Money,
        "With huge moves cut short, so that one does not pass for a trend.",
    );
    draft.step("Mean size of a gain, u", "Unit", "SUMPRODUCT(ABS(LogGains-MeanGain))/MovingCount", Look::Money, "");
    draft.step("Mean activity of the holdings", "MeanLegs", "AVERAGE(MovingLegs)", Look::Money, "");
    let weight = format!("MEDIAN(0,1,(SUMPRODUCT(ABS(LogGains))/MovingCount/MeanLegs-{HEDGED})/({UNHEDGED}-{HEDGED}))");
    draft.step(
        "Weight on that activity",
        "LegWeight",
        &weight,
        Look::Fine,
        "0 for a tight hedge, whose legs say nothing of it.",
    );
    draft.step("Side", "Side", "SUM(SignedLegs)/SUM(AllLegs)", Look::Fine, "1 if all is long, and −1 if all is short.");
}

fn tomorrow(draft: &mut Draft) {
    draft.heading("The next period's volatility");
    draft.step("Mean volatility of the window", "MeanLevel", "AVERAGE(Expected)", Look::Fine, "");
    let next = format!(
        "MAX(INDEX(Following,MovingCount),{AFTER_RECORD}*INDEX(Records,MovingCount)*INDEX(Expected,MovingCount))"
    );
    draft.step(
        "The recursion's last step",
        "LastStep",
        &next,
        Look::Fine,
        "ω + a·m + δ·x + γ·f + β·s. A record loss always raises it.",
    );
    draft.step("Less noise, k", "Tomorrow", &steadied("LastStep"), Look::Fine, "");
    draft.step("In money, over the horizon", "Spread", "Unit*Tomorrow*Stretch", Look::Money, "");
}

fn tail(draft: &mut Draft, fit: &AdaptiveFit) {
    draft.heading("The shape of a surprise");
    draft.step("Mean size", "MeanSize", "AVERAGE(SurpriseSizes)", Look::Fine, "");
    draft.step("Root mean square", "Deviation", "SQRT(SUMSQ(SurpriseSizes)/MovingCount)", Look::Fine, "");
    draft.step("Mean size of the usual t", "UsualSize", &format!("2*{}", student_partial_mean("0")), Look::Fine, "");
    draft.step(
        "Weight of the window's own, w",
        "OwnShare",
        &format!("MovingCount/(MovingCount+{PRIOR_PERIODS})"),
        Look::Fine,
        "",
    );
    draft.step("Places among the ranks", "Places", "MovingCount+1", Look::Plain, "");
    let usual = |tail: &str| format!("MeanSize/UsualSize*{}*(SIGN(0.5-{tail})+{SKEW}*Side)", student_distance(tail));
    let tails: Vec<f64> = fit.tails.iter().copied().filter(|tail| *tail <= 0.5).collect();
    let about = "The window's own surprises, blended with those usual in markets, but kept within what chance allows of the window's own.";
    let mut table = Sheet::new("Tail", about, tails.len());
    table.add("Tails", "Chance of a worse loss", Look::Tiny, &|row| Content::Number(tails[row]));
    for (key, heading, errors) in
        [("rarer", "A rarer chance", -MOST_ERRORS), ("commoner", "A commoner one", MOST_ERRORS)]
    {
        table.fill(
            key,
            heading,
            Look::Tiny,
            &format!("MEDIAN({LEAST_TAIL},1-{LEAST_TAIL},MAX(SQRT([Tails]*Places)+({errors})/2,0)^2/Places)"),
        );
    }
    for (key, tail, heading) in
        [("own", "[Tails]", "Own surprise"), ("most", "[rarer]", "At most"), ("least", "[commoner]", "At least")]
    {
        let rank = format!("[{key} rank]");
        table.fill(
            &format!("{key} rank"),
            &format!("{heading}: rank"),
            Look::Fine,
            &format!("MEDIAN(1,MovingCount,{tail}*Places)"),
        );
        let whole = format!("MIN(INT({rank}),MovingCount-1)");
        let within = format!("INDEX(Ranked,{whole})+({rank}-{whole})*(INDEX(Ranked,{whole}+1)-INDEX(Ranked,{whole}))");
        let beyond = format!("IF({rank}={tail}*Places,0,{}-{})", usual(tail), usual(&format!("{rank}/Places")));
        table.fill(key, heading, Look::Fine, &format!("{within}+{beyond}"));
    }
    table.fill("usual", "Usual surprise", Look::Fine, &usual("[Tails]"));
    table.fill("blend", "Blend, q", Look::Fine, "MEDIAN(OwnShare*[own]+(1-OwnShare)*[usual],[most],[least])");
    let linear = "Spread*(KeptShare*[blend]-(1-KeptShare)*Deviation*NORM.S.INV([Tails]))-Drifting*MeanGain";
    table.fill("linear", "Volatility × q", Look::Money, linear);
    table.fill(
        "TailLosses",
        "Loss",
        Look::Money,
        if fit.compounds { "AtRisk*(1-EXP(-[linear]/AtRisk))" } else { "[linear]" },
    );
    table.recur(
        "Areas",
        "Area up to here",
        Look::Fine,
        ["[Tails]*[TailLosses]", "[Areas-]+([Tails]-[Tails-])*([TailLosses]+[TailLosses-])/2"],
    );
    draft.tables.push(table);
}
