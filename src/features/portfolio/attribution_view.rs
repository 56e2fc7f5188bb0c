//! Contributions and diversification.

use super::{
    attribution::{self, StandAloneJob},
    groups_view,
    holdings::{self, TenorRow},
};
use crate::{
    basics::format,
    document::{Axis, Block, Cell, Chart, Colour, Layer, Mark, Scale, Section, Table, Tone},
    features::{
        analysis::Analysis,
        words::{self, Words, job_blocks, optional},
    },
    jobs::{Job, Outcome},
    methods::Entry,
    risk::{Attribution, Case, PositionShare, Risk, Share},
};

const MOST_BARS: usize = 15;
/// The most holdings that every method measures one by one. More are too slow, and make too wide a table.
const MOST_FOR_ALL_METHODS: usize = 8;

pub fn sections(analysis: &Analysis) -> Vec<Section> {
    let Analysis { case, words, .. } = analysis;
    let attribution = match attribution::of(analysis) {
        Outcome::Ready(Ok(attribution)) => attribution,
        other => {
            let sources =
                Section::new("sources", "", job_blocks(other, "Tracing the risk to each holding…", |_| Vec::new()));
            return [sources].into_iter().chain(groups_view::section(analysis, None)).collect();
        }
    };
    let ranked = groups_view::by_component(attribution.positions.iter());
    let mut blocks = vec![
        Block::lead(lead(&attribution, &ranked, words)),
        Block::Chart(bars(&ranked, case)),
        table("VaR by holding", &attribution, &ranked, |risk| Some(risk.var)),
        Block::muted(
            "Stand-alone is a holding's risk by itself. Components add up to the total, and a negative one is a hedge. Marginal is \
             the change for each 100 spent on buying more. Incremental is what closing the position would take away.",
        ),
    ];
    if attribution.is_rough {
        let caution = "Take these shares as rough: only one or two scenarios lie so far into the tail. A longer window or a \
                       lower confidence makes them steadier.";
        blocks.insert(1, Block::text(caution));
    }
    if attribution.total.es.is_some_and(f64::is_finite) {
        blocks.push(Block::Fold(
            "The same for ES".to_owned(),
            vec![
                Block::text("The components of VaR come from the scenarios around the cut-off, and those of ES from the whole tail."),
                table("ES by holding", &attribution, &ranked, |risk| risk.es),
            ],
        ));
    }
    let mut sections = vec![Section::new("sources", "", blocks)];
    sections.extend(groups_view::section(analysis, Some(&attribution)));
    sections.extend(tenors(case, &attribution));
    let held = attribution.positions.iter().map(|share| share.name.to_lowercase());
    let repeats_holdings = attribution.factors.iter().map(|share| share.name.to_lowercase()).eq(held);
    if !attribution.factors.is_empty() && !repeats_holdings {
        sections.push(Section {
            is_folded: attribution.factors.len() > MOST_BARS,
            ..shares("factors", "Risk factor", &attribution.factors)
        });
    }
    if attribution.currencies.len() > 1 {
        sections.push(shares("currencies", "Currency", &attribution.currencies));
    }
    sections
}

pub fn lead(attribution: &Attribution, ranked: &[&PositionShare], words: &Words) -> String {
    let total = attribution.total.var;
    let largest = match ranked {
        [only] => {
            return format!("All of the VaR of {} comes from {}, the only holding.", words.money(total), only.name);
        }
        [first, ..] if total > 0.0 => format!(
            "{} adds the most risk: {} of the VaR of {}.",
            first.name,
            format::percent(first.component.var / total, 0),
            words.money(total)
        ),
        _ => format!("The holdings together have a VaR of {}.", words.money(total)),
    };
    match attribution.diversification.map(|benefit| benefit.var) {
        Some(benefit) if benefit >= 0.0 => format!("{largest} Diversification saves {}.", words.money(benefit)),
        Some(benefit) => format!(
            "{largest} That is {} more than the holdings' VaRs add up to, as VaR need not be subadditive.",
            words.money(-benefit)
        ),
        None => largest,
    }
}

fn bars(ranked: &[&PositionShare], case: &Case) -> Chart {
    let shown = &ranked[..ranked.len().min(MOST_BARS)];
    let places = || shown.iter().enumerate().map(|(place, share)| (place as f64, share));
    let layers = vec![
        Layer::new(
            "Component VaR",
            Mark::HorizontalBars,
            Colour::Accent,
            places().map(|(place, share)| (share.component.var, place)),
        ),
        Layer::new(
            "Stand-alone VaR",
            Mark::Markers,
            Colour::Ink,
            places().filter_map(|(place, share)| Some((share.stand_alone?.var, place))),
        ),
    ];
    Chart::new(
        if shown.len() < ranked.len() {
            format!("The {MOST_BARS} largest parts of VaR")
        } else {
            "Each holding's part of VaR".to_owned()
        },
        format!(
            "By {}. The gap between a bar and its dot is the risk that the other holdings offset.",
            case.method().name
        ),
        Axis::new("VaR", Scale::Money),
        Axis::new("", Scale::Categories(shown.iter().map(|share| share.name.clone()).collect())),
        layers,
    )
}

fn table(title: &str, attribution: &Attribution, ranked: &[&PositionShare], pick: fn(Risk) -> Option<f64>) -> Block {
    let total = pick(attribution.total);
    let money = |risk: Option<Risk>| optional(risk.and_then(pick), Cell::money);
    let row = |share: &&PositionShare| {
        vec![
            Cell::text(&share.name),
            money(share.stand_alone),
            money(Some(share.component)),
            optional(
                pick(share.component).zip(total).map(|(part, total)| part / total).filter(|share| share.is_finite()),
                Cell::percent,
            ),
            optional(share.marginal.and_then(pick), |slope| {
                Cell::number(100.0 * slope, format::fixed(100.0 * slope, 2))
            }),
            money(share.incremental),
        ]
    };
    let mut rows: Vec<Vec<Cell>> = ranked.iter().map(row).collect();
    let benefit = optional(attribution.diversification.and_then(pick).map(|benefit| -benefit), Cell::money);
    rows.push(vec![Cell::text("Diversification"), benefit, Cell::text("")]);
    let totals = [Cell::text("Total"), money(Some(attribution.total)), money(Some(attribution.total)), Cell::text("")];
    rows.push(totals.map(|cell| cell.tone(Tone::Strong)).to_vec());
    Block::Table(Table::new(title, &["Holding", "Stand-alone", "Component", "Share", "Marginal", "Incremental"], rows))
}

fn tenors(case: &Case, attribution: &Attribution) -> Option<Section> {
    let tenors = holdings::tenors(case).ok().filter(|tenors| !tenors.is_empty())?;
    let row = |tenor: &TenorRow| {
        let part = attribution.factors.iter().find(|share| share.name == tenor.series).map(|share| share.component);
        let amounts = [Some(tenor.basis_point_value), part.map(|risk| risk.var), part.and_then(|risk| risk.es)];
        [Cell::text(&tenor.series), Cell::percent(tenor.par_yield)]
            .into_iter()
            .chain(amounts.map(|amount| optional(amount, Cell::money)))
            .collect()
    };
    let headings = ["Tenor", "Par yield", "Loss per basis point", "Component VaR", "Component ES"];
    let total: f64 = tenors.iter().map(|tenor| tenor.basis_point_value).sum();
    let blocks = vec![
        Block::text(format!(
            "If every par yield rises by a basis point, the holdings {} {}.",
            if total < 0.0 { "gain" } else { "lose" },
            format::money(total.abs())
        )),
        Block::Table(Table::new("By tenor", &headings, tenors.iter().map(row).collect())),
    ];
    Some(Section::new("tenors", "By tenor", blocks))
}

fn shares(id: &str, heading: &str, shares: &[Share]) -> Section {
    let rows = shares.iter().map(|share| {
        vec![Cell::text(&share.name), words::var_cell(&share.component), words::es_cell(&share.component)]
    });
    let title = format!("By {}", heading.to_lowercase());
    let table = Table::new(&title, &[heading, "Component VaR", "Component ES"], rows.collect());
    Section::new(id, title, vec![Block::Table(table)]).half_width()
}

pub fn by_method(analysis: &Analysis) -> Option<Section> {
    let Analysis { session, options, case, words, .. } = analysis;
    if !(2..=MOST_FOR_ALL_METHODS).contains(&case.positions.len()) {
        return None;
    }
    let row = |entry: &Entry| {
        let mut cells = vec![Cell::text(entry.name)];
        match (StandAloneJob { setup: options.setup(entry), confidence: options.confidence }).outcome(session) {
            Outcome::Pending => cells.push(words::pending_cell()),
            Outcome::Ready(Err(error)) => cells.push(words.sentence_cell(&error.sentence(), Tone::Muted)),
            Outcome::Ready(Ok(alone)) => {
                let risks = alone.positions.into_iter().chain([Some(alone.total), alone.diversification]);
                cells.extend(risks.map(|risk| optional(risk.map(|risk| risk.var), Cell::money)));
            }
        }
        cells
    };
    let names = case.positions.iter().map(|position| position.name.as_str());
    let headings: Vec<&str> = std::iter::once("Method").chain(names).chain(["Together", "Benefit"]).collect();
    let table = Table::new("Stand-alone VaR by method", &headings, analysis.usable_methods().map(row).collect());
    let blocks =
        vec![Block::text("Stand-alone VaR and the benefit of diversification, by every method."), Block::Table(table)];
    Some(Section::new("by-method", "Diversification by method", blocks).folded())
}
