//! The market and the book, from the rows that can be priced.

use std::rc::Rc;

use serde::Serialize;

use super::{
    MATCH_BY, UNMATCHED, narrowed,
    remarks::{self, Remark},
    rows::{Gap, Line, Matching, Need, Row, Shelf},
    shapes_book,
    sources::Source,
};
use crate::portfolio::Curve;
use crate::{
    analysis::{Inputs, Session},
    basics::{Error, Note, Result, format},
    market::{Basis, Currency, Market},
    portfolio::{self, Book, Contract, Exchange, Ground, Holding, Instrument, NO_VOLATILITY, Position, Size},
};

/// Of the faults that one message spells out. Every holding is named all the same.
const MOST_SPELLED_OUT: usize = 8;

#[derive(Clone, Debug, Serialize)]
pub struct Uncovered {
    pub name: String,
    /// In the home currency, where the file tells.
    pub value: Option<f64>,
}

/// How the holdings as stated became the book.
pub struct Coverage {
    pub matching: Matching,
    /// For each row, what it is worth: by our prices or else by the file's.
    pub values: Vec<Option<f64>>,
    /// For each row, our price over the file's, where the two are far apart.
    pub gaps: Vec<Option<f64>>,
    pub uncovered: Vec<Uncovered>,
    pub remarks: Vec<Remark>,
    /// The factors whose history is filled in, each with its first row that is real.
    pub proxied: Vec<(usize, usize)>,
}

#[derive(Clone)]
pub struct Assembly {
    pub market: Rc<Market>,
    pub book: Book,
    /// One for each of the book's holdings.
    pub positions: Vec<Position>,
    pub notes: Vec<Note>,
    pub coverage: Rc<Coverage>,
}

/// Loaded series keep their order, and those that are made follow.
fn sources<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<Source> {
    let (mut loaded, made): (Vec<Source>, Vec<Source>) = rows
        .filter_map(|row| row.line.as_ref().ok())
        .flat_map(Line::all_sources)
        .partition(|source| source.own().is_some());
    loaded.sort_by_key(|source| source.own());
    loaded.dedup_by_key(|source| source.own());
    let first_of_each = made.iter().enumerate().filter(|(index, source)| !made[..*index].contains(source));
    loaded.into_iter().chain(first_of_each.map(|(_, source)| source.clone())).collect()
}

fn factor_of(sources: &[Source], source: &Source) -> Option<usize> {
    match source.own() {
        Some(own) => sources.binary_search_by_key(&own, |known| known.own().unwrap_or(usize::MAX)).ok(),
        None => sources.iter().position(|known| known == source),
    }
}

impl Session {
    pub fn assemble(&self, inputs: &Inputs) -> Result<Assembly> {
        self.assemblies.of(narrowed(inputs, shapes_book), |inputs| self.assemble_afresh(inputs))
    }

    fn assemble_afresh(&self, inputs: &Inputs) -> Result<Assembly> {
        let mut matching = self.matching(inputs);
        // Holdings that have come before their prices are first told which are needed.
        if let Some(question) =
            matching.question.take().filter(|_| inputs.assumptions.is_some() || !self.series().is_empty())
        {
            return Err(question);
        }
        self.with_shelf(inputs, |shelf| {
            // Rows that fail on the market, such as an option that has expired, no longer shape it.
            let (market, sources, holdings, own_notes) = loop {
                let (market, sources) = self.market_of(&matching, inputs, shelf)?;
                let mut notes = Vec::new();
                let made: Vec<_> = matching
                    .rows
                    .iter()
                    .map(|row| holding(row, &matching, &market, &sources, shelf, inputs, &mut notes))
                    .collect();
                if made.iter().flatten().all(Result::is_ok) {
                    break (market, sources, made.into_iter().flatten().flatten().collect(), notes);
                }
                for (row, error) in
                    matching.rows.iter_mut().zip(made).filter_map(|(row, made)| Some((row, made?.err()?)))
                {
                    let need = if error.message.starts_with(NO_VOLATILITY) { Need::Volatility } else { Need::Mending };
                    row.line = Err(Gap { need, error });
                }
            };
            if UNMATCHED.text(&inputs.settings) != "skip" {
                refusal(&matching, true).map_or(Ok(()), Err)?;
            }
            let positions: Vec<Position> =
                matching.rows.iter().filter(|row| row.line.is_ok()).map(|row| row.position.clone()).collect();
            let book = Book::new(holdings, &inputs.settings)?;
            let parts = |source: &Source| if inputs.assumptions.is_some() { Vec::new() } else { source.parts() };
            let rates: Vec<usize> = (0..sources.len())
                .filter(|factor| book.is_rate(*factor))
                .flat_map(|factor| parts(&sources[factor]))
                .collect();
            let mut used: Vec<usize> = sources.iter().flat_map(parts).collect();
            used.sort_unstable();
            used.dedup();
            let mut notes = self.holding_notes(inputs, &positions, &used, &rates, &market);
            notes.extend(market.notes.iter().cloned().chain(own_notes));
            notes.extend(portfolio::weights_note(matching.rows.iter().map(|row| &row.position), inputs.value));

            let first_real = |source: &Source| match *source {
                Source::Extended { own, .. } => Some(
                    market
                        .dates
                        .as_ref()?
                        .partition_point(|date| Some(*date) < shelf.series[own].dates.as_ref().map(|dates| dates[0])),
                ),
                Source::Borrowed { .. } => Some(market.periods()),
                _ => None,
            };
            let proxied =
                sources.iter().enumerate().filter_map(|(factor, source)| Some((factor, first_real(source)?))).collect();
            let mut coverage = Coverage {
                matching,
                values: Vec::new(),
                gaps: Vec::new(),
                uncovered: Vec::new(),
                remarks: Vec::new(),
                proxied,
            };
            if let Ok(exposure) = book.exposure(&market, market.periods(), Basis::Change, 0) {
                coverage.reconcile(&exposure, &market, shelf, inputs);
            }
            coverage.remarks = remarks::all(&coverage, shelf, inputs);
            Ok(Assembly { market, book, positions, notes, coverage: Rc::new(coverage) })
        })
    }

    fn market_of(&self, matching: &Matching, inputs: &Inputs, shelf: &Shelf) -> Result<(Rc<Market>, Vec<Source>)> {
        let held = sources(matching.rows.iter().filter(|row| !row.is_zero()));
        let all = sources(matching.rows.iter());
        if all.is_empty() {
            return Err(refusal(matching, false).unwrap_or_else(|| self.nothing_held(matching.rows.len())));
        }
        if let Some(typed) = &inputs.assumptions {
            return Ok((Rc::new(typed.market()?), (0..typed.assets.len()).map(Source::Loaded).collect()));
        }
        if held.is_empty() || held.len() == all.len() {
            return Ok((self.market_from(&all, &inputs.settings)?, all));
        }
        // A holding of zero keeps its series only if that costs no date.
        let market = self.market_from(&held, &inputs.settings)?;
        let has_every_date = |series: &usize| match (&shelf.series[*series].dates, &market.dates) {
            (Some(own), Some(dates)) => {
                dates.iter().skip(1).all(|date| own.binary_search(date).is_ok()) && own[0] <= dates[0]
            }
            (own, dates) => {
                own.is_none()
                    && dates.is_none()
                    && shelf.series[*series].values.len() == shelf.series[held[0].parts()[0]].values.len()
            }
        };
        let kept: Vec<Source> = all
            .into_iter()
            .filter(|source| factor_of(&held, source).is_some() || source.parts().iter().all(has_every_date))
            .collect();
        Ok((self.market_from(&kept, &inputs.settings)?, kept))
    }
}

/// None for a row that already has a gap.
fn holding(
    row: &Row,
    matching: &Matching,
    market: &Market,
    sources: &[Source],
    shelf: &Shelf,
    inputs: &Inputs,
    notes: &mut Vec<Note>,
) -> Option<Result<Holding>> {
    let line = row.line.as_ref().ok()?;
    let idle = Holding {
        kind: line.terms.kind,
        contract: Contract::Cash,
        factors: [None; 2],
        ..Holding::asset(&row.position.name, 0, Size::Units(0.0))
    };
    if line.all_sources().any(|source| factor_of(sources, &source).is_none()) {
        return Some(Ok(idle));
    }
    let factors = line.sources.each_ref().map(|source| factor_of(sources, source.as_ref()?));
    let exchange = line.exchange.as_ref().and_then(|(source, is_inverse)| {
        Some(Exchange { factor: factor_of(sources, source)?, is_inverse: *is_inverse })
    });
    let ground = Ground {
        name: &row.position.name,
        market,
        factors: factors.map(|factor| Some(&market.factors[factor?])),
        stated_price: row.statement.price,
    };
    let mut make = || {
        exchange.iter().try_for_each(|exchange| portfolio::needs_level(&market.factors[exchange.factor]))?;
        let contract = line.terms.instrument.contract(&ground, notes)?;
        let size = size(row, line, matching, shelf, market, inputs.value)?;
        let (mut factors, mut flows) = (factors, None);
        if let Some(file) = &line.curve {
            let tenor = |(years, series): &(f64, usize)| Some((*years, factor_of(sources, &Source::Loaded(*series))?));
            let curve =
                Curve { name: file.name.clone(), tenors: file.tenors.iter().filter_map(tenor).collect(), scale: 1.0 };
            flows = ground.flows(line.terms.instrument, curve, factors[1].take(), notes)?.map(Rc::new);
        }
        Holding { size, contract, factors, flows, exchange, scale: line.scale, currency: line.currency, ..idle.clone() }
            .checked(market, notes)
    };
    Some(make())
}

/// In units, or in the home currency.
fn size(row: &Row, line: &Line, matching: &Matching, shelf: &Shelf, market: &Market, total: f64) -> Result<Size> {
    let is_cash = line.terms.instrument == Instrument::Cash;
    let money = |amount: f64, currency: Option<Currency>| match currency.filter(|_| matching.home.is_some()) {
        Some(currency) if is_cash && line.currency == Some(currency) => Ok(Size::Units(amount)),
        currency => {
            matching.at_home(amount, currency, shelf, market.date(market.periods())).map(Size::Value).ok_or_else(|| {
                Error::holding(
                    "Its size is in a currency for which no rate is loaded. Load one, or give its size in units.",
                )
            })
        }
    };
    let is_security = row.statement.is_at_par(row.position.size) == Some(false)
        || portfolio::TREAT_AS.text(&row.position.terms) == "cash";
    match row.position.size {
        Size::Weight(weight) => Ok(Size::Value(weight * total)),
        Size::Value(amount) => {
            let written = line.terms.size_currency.as_deref().and_then(Currency::of_price);
            money(amount, written.map(|(currency, _)| currency))
        }
        // Its units are shares, so what it is worth as cash is what the file says.
        Size::Units(_) if is_cash && is_security => {
            let (amount, currency) = row
                .stated_worth()
                .ok_or_else(|| Error::holding("As cash it needs an amount. Give its price, or its size in money."))?;
            money(amount, currency)
        }
        units => Ok(units),
    }
}

/// One message for every row that cannot be priced.
fn refusal(matching: &Matching, has_rest: bool) -> Option<Error> {
    let faults: Vec<(&Row, &Gap)> = matching
        .rows
        .iter()
        .filter_map(|row| Some((row, row.gap()?)))
        .filter(|(row, gap)| {
            gap.need != Need::Nothing
                && !(has_rest
                    && row.is_zero()
                    && (row.statement.value.is_some() || row.position.terms.contains_key("line")))
        })
        .collect();
    let blamed = |(row, gap): &(&Row, &Gap)| portfolio::blame(&row.position, gap.error.clone()).message.to_string();
    let (unpriced, others): (Vec<_>, Vec<_>) =
        faults.iter().copied().partition(|(_, gap)| gap.need == Need::Series && faults.len() > 1);
    let mut sentences: Vec<String> = others.iter().take(MOST_SPELLED_OUT).map(blamed).collect();
    let rest: Vec<&str> = others.iter().skip(MOST_SPELLED_OUT).map(|(row, _)| row.position.name.as_str()).collect();
    sentences.extend((!rest.is_empty()).then(|| format!("Nor can these be priced: {}.", format::list(&rest))));
    if !unpriced.is_empty() {
        let names = remarks::once_each(
            unpriced.iter().map(|(row, _)| row.wanted.first().unwrap_or(&row.position.name).as_str()),
        );
        sentences.insert(
            0,
            format!("Prices are needed for {}. Load them, or name the series of each.", format::list(&names)),
        );
    }
    if !has_rest {
        sentences.extend(remarks::rates_needed(matching));
    }
    let mut error = Some(Error::holding(sentences.join(" "))).filter(|_| !faults.is_empty())?;
    if matching.rows.iter().any(|row| row.lookalike.is_some()) {
        error = error.offer("Match them by their prices", MATCH_BY.key, "price");
    }
    Some(if has_rest { error.offer("Answer for the rest", UNMATCHED.key, "skip") } else { error })
}
