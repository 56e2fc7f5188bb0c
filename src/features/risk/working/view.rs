//! The steps from the scenarios, or from the fitted curve, to VaR and ES.

use super::{tables, variance};
use crate::{
    basics::{Confidence, format},
    document::{Block, Cell, Extent, Table, Tone},
    features::{
        analysis::Analysis,
        risk::detail::{Detail, Ranked, Working},
        words::Words,
    },
    methods::{
        Method, Steps,
        conventions::{HorizonRule, QUANTILE},
    },
    risk::{Case, Risk},
    stats::empirical::QuantileRule,
};

/// The number of ranked scenarios shown on each side of the cut-off, and at the top.
const NEIGHBOURS: usize = 5;

pub fn blocks(
    Analysis { case, inputs, words, .. }: &Analysis,
    detail: &Detail,
    risk: Risk,
    extent: Extent,
) -> Vec<Block> {
    let (model, mut blocks) = (&case.model, vec![Block::text(case.method().explanation)]);
    if let Working::Ranked { rank, shown, .. } = &detail.working
        && matches!(model.method, Method::Filtered(_) | Method::VolatilityWeighted(_))
    {
        blocks.push(Block::text(
            "Each series' past move r is rescaled from the volatility σ of its day to that of the next.",
        ));
        blocks.push(Block::formula("r · { σ_now / σ_then }", &[]));
        let cut_off = shown.get(*rank as usize - 1);
        blocks.extend(cut_off.and_then(|ranked| tables::rescaling(case, ranked.row)).into_iter().flatten());
    }
    if let Working::Scaled { scale, shift, paths, .. } = detail.working {
        blocks.extend(
            variance::blocks(case, [shift, scale], words)
                .into_iter()
                .flatten()
                .filter(|_| paths.is_none() || scale != 1.0),
        );
    } else if inputs.horizon > 1
        && matches!(detail.working, Working::Ranked { .. })
        && model.in_force().rule == HorizonRule::SquareRoot
    {
        blocks.push(Block::text(
            "Each past move r is first carried to the horizon h. Its mean m grows with h, and the rest with the root.",
        ));
        let horizon = inputs.horizon as f64;
        blocks.push(Block::formula(
            "h · m + √h · ( r − m ) = # · m + # · ( r − m )",
            &[format::count(inputs.horizon), format::significant(horizon.sqrt(), 5)],
        ));
    }
    blocks.extend(match &detail.working {
        Working::Ranked { count, rank, is_weighted, shown } => {
            let mut blocks = if *is_weighted { weighted(*rank, inputs.confidence, risk, words) } else if model.method.option(&QUANTILE) == Some(QuantileRule::Kernel) {
                smoothed(risk, words)
            } else {
                ranked(*count, *rank, shown, inputs.confidence, risk, words) };
            blocks.insert(0, Block::text(format!(
                "Each of the {} scenarios gives a loss L on today's holdings. They are ranked from the worst.",
                format::count(*count)
            )));
            let is_near = |one: &&Ranked| one.rank <= NEIGHBOURS || (one.rank as f64 - rank).abs() <= NEIGHBOURS as f64;
            blocks.push(ranking("Ranked scenarios", case, *rank, shown, &|one| is_near(&one), words));
            let title = if shown.len() < *count { format!("The worst {}", format::counted(shown.len(), "scenario")) } else { "Every scenario".to_owned() };
            blocks.push(Block::Fold(title.clone(), vec![ranking(&title, case, *rank, shown, &|_| true, words)]));
            blocks
        }
        Working::Blended(steps) => [blended(steps, risk, words), vec![tables::residuals(case, steps, words, extent)]].concat(),
        Working::Scaled { shift, scale, quantile, has_legs: true, .. } => legs([*shift, *scale, *quantile], risk, words),
        Working::Scaled { shift, scale, quantile, tail_mean, log_base, paths, .. } => {
            scaled([*shift, *scale, *quantile, *tail_mean], *log_base, *paths, inputs.confidence, risk, words)
        }
        Working::Recursion => vec![
            Block::text("Each period's VaR follows from the last one and the last loss L. The coefficients give the least quantile loss over the window."),
            Block::formula("VaR_t = a + b · VaR_t−1 + c · | L_t−1 | = #", &[words.digits(risk.var)]),
        ],
    });
    blocks.extend(tables::simulation(detail, words));
    let rows: Vec<_> = detail
        .estimate
        .parameters
        .iter()
        .map(|(name, value)| vec![Cell::text(name), Cell::significant(*value)])
        .collect();
    if !rows.is_empty() {
        blocks.push(Block::Table(Table::new("Fitted parameters", &["Parameter", "Value"], rows)));
        if detail.estimate.parameters.iter().any(|(name, _)| name == "location" || name == "scale") {
            blocks.push(Block::muted(
                "A distribution's location and scale are in standard deviations of the window's losses.",
            ));
        }
    }
    blocks
}

fn ranked(count: usize, rank: f64, shown: &[Ranked], confidence: Confidence, risk: Risk, words: &Words) -> Vec<Block> {
    let tail_count = confidence.tail_count(count);
    let loss =
        |rank: f64| shown.iter().find(|ranked| ranked.rank == rank as usize).map_or(risk.var, |ranked| ranked.loss);
    let [whole, next] = [rank.floor(), rank.floor() + 1.0].map(|rank| format!("({rank})"));
    let (var, es) = (words.digits(risk.var), risk.es.unwrap_or(risk.var));
    vec![
        Block::formula(
            "n · p = # × # = #",
            &[format::count(count), format::trimmed(confidence.tail(), 6), format::trimmed(tail_count, 4)],
        ),
        if rank.fract() == 0.0 {
            Block::formula("VaR = L_# = #", &[whole, var])
        } else {
            let (fraction, above, below) =
                (format::trimmed(rank.fract(), 4), words.digits(loss(rank)), words.digits(loss(rank + 1.0)));
            Block::formula(
                "VaR = L_# + # × ( L_# − L_# ) = # + # × ( # − # ) = #",
                &[whole.clone(), fraction.clone(), next, whole, above.clone(), fraction, below, above, var],
            )
        },
        Block::text("ES is the mean of the worst n·p losses, the last one counted by its fraction."),
        Block::formula(
            "ES = { L_# + L_# + … / n · p } = { # / # } = #",
            &[
                "(1)".into(),
                "(2)".into(),
                words.digits(es * tail_count.max(1.0)),
                format::trimmed(tail_count.max(1.0), 4),
                words.digits(es),
            ],
        ),
    ]
}

fn smoothed(risk: Risk, words: &Words) -> Vec<Block> {
    vec![
        Block::text(
            "Each loss is spread into a normal curve of width b = 0.9·min(s, IQR/1.34)·n^(−1/5), by Silverman's rule. VaR leaves the chance p \
             of their mean beyond it, and ES is the mean loss there.",
        ),
        Block::formula("VaR = #", &[words.digits(risk.var)]),
        Block::formula("ES = #", &[words.digits(risk.es.unwrap_or(f64::NAN))]),
    ]
}

fn weighted(rank: f64, confidence: Confidence, risk: Risk, words: &Words) -> Vec<Block> {
    let (tail, es) = (format::trimmed(confidence.tail(), 6), risk.es.unwrap_or(risk.var));
    vec![
        Block::text(format!(
            "A scenario's weight w is λ to the power of its age, over the sum of all those. From the worst, they first add up to {} at rank {rank}.",
            format::level(confidence.tail())
        )),
        Block::formula("VaR = #", &[words.digits(risk.var)]),
        Block::formula(
            "ES = { ∑ w · L / p } = { # / # } = #",
            &[format::significant(es * confidence.tail(), 6), tail, words.digits(es)],
        ),
    ]
}

fn ranking(
    title: &str,
    case: &Case,
    rank: f64,
    all: &[Ranked],
    is_shown: &dyn Fn(&Ranked) -> bool,
    words: &Words,
) -> Block {
    let row = |ranked: &Ranked| {
        let is_cut_off = (ranked.rank as f64 - rank).abs() < 1.0;
        let weight = ranked.cumulative - ranked.rank.checked_sub(2).map_or(0.0, |before| all[before].cumulative);
        let cells = [
            Cell::count(ranked.rank),
            Cell::text(case.market.label(ranked.row)),
            words.money_cell(ranked.loss),
            Cell::number(weight, format::percent(weight, 3)),
            Cell::number(ranked.cumulative, format::percent(ranked.cumulative, 3)),
            Cell::text(if is_cut_off { "◂ cut-off" } else { "" }),
        ];
        cells.map(|cell| cell.tone(if is_cut_off { Tone::Strong } else { Tone::Plain })).to_vec()
    };
    let headings = ["Rank", "Scenario from", "Loss", "Weight", "This bad or worse", "VaR"];
    Block::Table(Table::new(title, &headings, all.iter().filter(|one| is_shown(one)).map(row).collect()))
}

fn scaled(
    terms: [f64; 4],
    log_base: Option<f64>,
    paths: Option<usize>,
    confidence: Confidence,
    risk: Risk,
    words: &Words,
) -> Vec<Block> {
    let [shift, scale, quantile, tail_mean] = terms;
    let (var, es) = (words.digits(risk.var), words.digits(risk.es.unwrap_or(f64::NAN)));
    let source = paths.map_or("the model's standard distribution".to_owned(), |paths| {
        format!(
            "{} simulated paths (rank {} from the worst)",
            format::count(paths),
            format::trimmed(confidence.tail_count(paths).max(1.0), 2)
        )
    });
    if paths.is_some() && (shift, scale) == (0.0, 1.0) {
        return vec![
            Block::text(format!(
                "The holdings are revalued on each path. VaR is the {confidence} quantile of the losses L on {source}, and ES the mean of those beyond it."
            )),
            Block::formula("VaR = q_# ( L ) = #", &[confidence.to_string(), var]),
            Block::formula("ES = mean ( L ≥ VaR ) = #", &[es]),
        ];
    }
    let with = |outcome: f64, result: String| {
        [words.digits(shift), words.digits(scale), format::significant(outcome, 5), result]
    };
    let intro = Block::text(format!(
        "m is the expected loss over the horizon and s its scale. q is the {confidence} quantile of {source}, and e the mean beyond it."
    ));
    match log_base {
        None => vec![
            intro,
            Block::formula("VaR = m + s · q = # + # × # = #", &with(quantile, var)),
            Block::formula("ES = m + s · e = # + # × # = #", &with(tail_mean, es)),
        ],
        Some(value) => {
            let linear = shift + scale * quantile;
            vec![
                intro,
                Block::formula("x = m + s · q = # + # × # = #", &with(quantile, words.digits(linear))),
                Block::text(
                    "That is a loss in log returns, which the holdings' value V turns into money. ES is the mean of the same formula over the tail.",
                ),
                Block::formula(
                    "VaR = V · ( 1 − exp ( − { x / V } ) ) = # × ( 1 − exp ( # ) ) = #",
                    &[words.digits(value), format::significant(-linear / value, 5), var],
                ),
                Block::formula("ES = #", &[es]),
            ]
        }
    }
}

fn legs([shift, scale, quantile]: [f64; 3], risk: Risk, words: &Words) -> Vec<Block> {
    let numbers = [
        words.digits(shift),
        words.digits(scale),
        format::significant(quantile, 5),
        words.digits(shift + scale * quantile),
    ];
    vec![
        Block::text("In log returns, m is the expected loss over the horizon, s its scale and q the model's quantile."),
        Block::formula("x = m + s · q = # + # × # = #", &numbers),
        Block::text(
            "The book is both long and short, so it has no one value to compound on. Its longs and its shorts each \
             compound by themselves, in the worst way that is as likely as x. ES is the mean of the same over the tail.",
        ),
        Block::formula("VaR = #", &[words.digits(risk.var)]),
        Block::formula("ES = #", &[words.digits(risk.es.unwrap_or(f64::NAN))]),
    ]
}

fn blended(steps: &Steps, risk: Risk, words: &Words) -> Vec<Block> {
    let number = |value: f64| format::significant(value, 4);
    let (period, [of_one, of_horizon]) = (words.period, steps.quantiles);
    let volatility = steps.unit * steps.volatility;
    let blend = steps.own_share * steps.own_quantile + (1.0 - steps.own_share) * steps.usual_quantile;
    let mut blocks = vec![
        Block::text(format!(
            "Today's holdings would have moved by u = {} a {period} on average, in the n = {} {period}s in which they moved. \
             From the latest {}, the model sets the next {period}'s volatility s at k times that. The workbook follows k through every {period}.",
            words.money(steps.unit),
            format::count(steps.count),
            if steps.has_ranges { "highs, lows and falls" } else { "moves and falls" }
        )),
        Block::formula(
            "s = u · k = # × # = #",
            &[words.digits(steps.unit), number(steps.volatility), words.digits(volatility)],
        ),
        Block::text(format!(
            "This s is a yardstick, not a standard deviation. On average a {period}'s move was {} times that {period}'s s, \
             so expect the next to be about {} either way.",
            format::fixed(steps.size, 2),
            words.money(steps.size * volatility)
        )),
        Block::text(format!(
            "Each past loss over the volatility of its {period} is a surprise. The worst {} of the window's begin at a, and \
             those usual in markets, at the same mean size, at b. The window's own have the weight w = n/(n + 1,500).",
            format::level((steps.tail * 1e5).round() / 1e5)
        )),
        Block::formula(
            "q = w · a + ( 1 − w ) · b = # × # + # × # = #",
            &[steps.own_share, steps.own_quantile, 1.0 - steps.own_share, steps.usual_quantile, blend].map(number),
        ),
    ];
    if (blend - of_one).abs() > 1e-9 {
        blocks.push(Block::text(format!(
            "The window's own surprises rule that out, so q is the nearest they allow: {}.",
            number(of_one)
        )));
    }
    let linear = steps.drift + volatility * steps.stretch * of_horizon;
    if steps.stretch == 1.0 && steps.drift == 0.0 {
        blocks.push(Block::formula(
            "x = s · q = # × # = #",
            &[words.digits(volatility), number(of_one), words.digits(linear)],
        ));
    } else {
        blocks.push(Block::text(format!(
            "Over {}, the expected loss is m, and volatility adds up to t times s. A sum is nearer a normal curve, which makes q {}.",
            words.horizon(),
            number(of_horizon)
        )));
        let numbers = [
            words.digits(steps.drift),
            number(steps.stretch),
            words.digits(volatility),
            number(of_horizon),
            words.digits(linear),
        ];
        blocks.push(Block::formula("x = m + t · s · q = # + # × # × # = #", &numbers));
    }
    let (var, rest) = (words.digits(risk.var), words.digits(steps.rest));
    let (carry, then) = if steps.rest == 0.0 {
        ("", String::new())
    } else {
        (" + c", format!(" The passing of time alone loses c = {rest}."))
    };
    blocks.extend(match steps.log_base {
        _ if steps.is_curved => vec![
            Block::text(
                "Options do not lose in proportion to the market, so x only sets the size of the scenarios. Each past \
                 period's moves are rescaled alike, the holdings are revalued, and VaR is read from the ranked losses.",
            ),
            Block::formula("VaR = #", &[var]),
        ],
        Some(value) => vec![
            Block::text(format!(
                "Losses compound on V = (longs + shorts)² ÷ (longs − shorts), which is the holdings' value if all are long.{then}"
            )),
            Block::formula(
                &format!("VaR ≈ V · ( 1 − exp ( − {{ x / V }} ) ){carry} = # × ( 1 − exp ( # ) ){carry} ≈ #"),
                &[words.digits(value), format::significant(-linear / value, 5), var],
            ),
        ],
        None if then.is_empty() => vec![Block::formula("VaR ≈ x ≈ #", &[var])],
        None => vec![Block::text(then.trim()), Block::formula("VaR ≈ x + c ≈ #", &[var])],
    });
    blocks.push(Block::text("ES is the mean of the same over all the levels beyond."));
    blocks.push(Block::formula("ES = #", &[words.digits(risk.es.unwrap_or(f64::NAN))]));
    blocks
}
