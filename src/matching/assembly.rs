//! The market and the book, from the rows that can be priced.

use std::rc::Rc;

use super::{
    candidates::Candidates,
    coverage::Coverage,
    holdings::{DEFAULT_WINDOW, Holdings},
    refusal::{nothing_held, refusal},
    remarks::{self, Remark},
    rows::{Matching, Need, Obstacle, Pricing, Row},
    sources::Source,
};
use crate::{
    basics::{
        Error, ErrorKind, Note, Result, Topic,
        format::{self, some_of},
        suggestion,
    },
    dataset::Dataset,
    import::summarise,
    market::{Alignment, Currency, Market, SeriesRole},
    portfolio::{self, Book, Contract, Curve, Exchange, Holding, Instrument, Position, PricingInputs, Size},
};

/// A market and the book on it, with all that a person should know of how they were made.
pub struct Assembly {
    pub market: Rc<Market>,
    pub book: Book,
    /// The positions that are priced, one for each of the book's holdings.
    pub positions: Vec<Position>,
    pub coverage: Coverage,
    pub remarks: Vec<Remark>,
    /// The error for the rows that were left out, for a person who wants no answer without them.
    pub refusal: Option<Error>,
    /// Every note on the series in use, by file.
    reading_notes: Vec<Vec<Note>>,
    other_notes: Vec<Note>,
}

/// Puts series on one calendar. The caller may keep what it returns.
type Aligner<'a> = &'a dyn Fn(&[Source]) -> Result<Rc<Market>>;

/// Puts the series of `sources` on one calendar.
pub fn align(dataset: &Dataset, sources: &[Source], alignment: &Alignment) -> Result<Rc<Market>> {
    let all = dataset.series();
    let series: Vec<_> = sources.iter().map(|source| source.series(&all, alignment.to)).collect();
    let mut market = Market::align(&series.iter().map(AsRef::as_ref).collect::<Vec<_>>(), alignment)?;
    for (factor, source) in market.factors.iter_mut().zip(sources) {
        source.name(&dataset.index.names.all).clone_into(&mut factor.name);
    }
    Ok(Rc::new(market))
}

/// Loaded series keep their order, and those that are made follow.
fn sources<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<Source> {
    let (mut loaded, made): (Vec<Source>, Vec<Source>) = rows
        .filter_map(|row| row.pricing.as_ref().ok())
        .flat_map(Pricing::all_sources)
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

impl Assembly {
    /// Makes the market and the book from the rows that can be priced.
    pub fn new(dataset: &Dataset, holdings: &Holdings, align: Aligner) -> Result<Self> {
        let (mut matching, candidates) = (Matching::new(dataset, holdings), &Candidates::new(dataset, holdings));
        // Holdings that have come before their prices are first told which are needed.
        if let Some(question) = matching.question.take().filter(|_| !candidates.names.all.is_empty()) {
            return Err(question);
        }
        // Rows that fail on the market, such as an option that has expired, no longer shape it.
        let (market, sources, priced, pricing_notes) = loop {
            let (market, sources) = market_of(&matching, dataset, holdings, candidates, align)?;
            let mut notes = Vec::new();
            let price = |row| holding(row, &matching, &market, &sources, candidates, holdings.value, &mut notes);
            let made: Vec<_> = matching.rows.iter().map(price).collect();
            if made.iter().flatten().all(Result::is_ok) {
                break (market, sources, made.into_iter().flatten().flatten().collect(), notes);
            }
            for (row, error) in matching.rows.iter_mut().zip(made).filter_map(|(row, made)| Some((row, made?.err()?))) {
                let need = if error.kind == ErrorKind::NoVolatility { Need::Volatility } else { Need::Mending };
                row.pricing = Err(Obstacle { need, error });
            }
        };
        let positions: Vec<Position> =
            matching.rows.iter().filter(|row| row.pricing.is_ok()).map(|row| row.position.clone()).collect();
        let book = Book::on_side(priced, holdings.options.side);

        let parts = |source: &Source| if holdings.assumptions.is_some() { Vec::new() } else { source.parts() };
        let rates: Vec<usize> = (0..sources.len())
            .filter(|factor| book.is_rate(*factor))
            .flat_map(|factor| parts(&sources[factor]))
            .collect();
        let mut used: Vec<usize> = sources.iter().flat_map(parts).collect();
        used.sort_unstable();
        used.dedup();
        let mut other_notes = dataset.joining_notes(used.iter().copied());
        other_notes.extend(hidden_note(&positions).into_iter().chain(stray_roles(dataset, holdings)));
        other_notes.extend(holdings.guess(dataset).and_then(|guess| guess.note(dataset)));
        other_notes.extend(market.notes.iter().cloned().chain(pricing_notes));
        other_notes.extend(portfolio::weights_note(matching.rows.iter().map(|row| &row.position), holdings.value));

        let left_out = refusal(&matching, true);
        let coverage = Coverage::new(matching, &book, &market, &sources, candidates, holdings);
        let (remarks, reading_notes) =
            (remarks::all(&coverage, candidates, holdings), dataset.reading_notes(&used, &rates));
        Ok(Self { market, book, positions, coverage, remarks, refusal: left_out, reading_notes, other_notes })
    }

    /// Returns the length of the window: the one `asked` for if it fits the history, or else the default.
    pub fn window(&self, asked: Option<usize>) -> Result<usize> {
        let available = self.market.periods();
        match asked.filter(|_| !self.market.is_assumed) {
            None => Ok(available.min(DEFAULT_WINDOW)),
            Some(window) if (2..=available).contains(&window) => Ok(window),
            Some(window) => Err(Error::data(format!(
                "A window of {} does not fit the data, which has {}. Use a window from 2 to {}, or load a longer history.",
                format::counted(window, "return"),
                format::count(available),
                format::count(available)
            ))
            .offer("Use the default window", "window", "")),
        }
    }

    /// Returns the notes on the files, their alignment and the holdings. Notes on the files that concern only
    /// days before the row `first` are left out before the rest are summarised, so that they crowd none out.
    pub fn notes(&self, first: usize) -> Vec<Note> {
        let bears = |note: &&Note| note.series.is_none() || self.market.bears(note, first);
        let read = self.reading_notes.iter().flat_map(|notes| summarise(notes.iter().filter(bears)));
        read.chain(self.other_notes.iter().cloned()).collect()
    }
}

/// Warns of each role that is set for a series that is not there.
fn stray_roles(dataset: &Dataset, holdings: &Holdings) -> Vec<Note> {
    let warning = |(name, _): &(String, SeriesRole)| {
        let remedy = suggestion(name, dataset.names());
        Note::warning(Topic::Holdings, format!("A role is set for \"{name}\", and there is no such series. {remedy}"))
    };
    holdings.roles.iter().filter(|(name, _)| dataset.index.find(name).is_none()).map(warning).collect()
}

fn hidden_note(positions: &[Position]) -> Option<Note> {
    let place = |position: &Position| match position.terms.get("line") {
        Some(line) => format!("{} (line {line})", position.name),
        None => position.name.clone(),
    };
    let hidden: Vec<String> = positions.iter().filter(|position| position.remarks.is_hidden).map(place).collect();
    (!hidden.is_empty()).then(|| {
        Note::warning(
            Topic::Holdings,
            format!(
                "Held, though hidden in the sheet of positions: {}. Remove any that you do not hold.",
                some_of(&hidden)
            ),
        )
    })
}

fn market_of(
    matching: &Matching,
    dataset: &Dataset,
    holdings: &Holdings,
    candidates: &Candidates,
    align: Aligner,
) -> Result<(Rc<Market>, Vec<Source>)> {
    let held = sources(matching.rows.iter().filter(|row| !row.is_zero()));
    let all = sources(matching.rows.iter());
    if all.is_empty() {
        return Err(refusal(matching, false).unwrap_or_else(|| nothing_held(dataset, matching.rows.len())));
    }
    if let Some(typed) = &holdings.assumptions {
        return Ok((Rc::new(typed.market()?), (0..typed.assets.len()).map(Source::Loaded).collect()));
    }
    if held.is_empty() || held.len() == all.len() {
        return Ok((align(&all)?, all));
    }
    // A holding of zero keeps its series only if that costs no date.
    let market = align(&held)?;
    let has_every_date = |series: &usize| match (&candidates.series[*series].dates, &market.dates) {
        (Some(own), Some(dates)) => {
            dates.iter().skip(1).all(|date| own.binary_search(date).is_ok()) && own[0] <= dates[0]
        }
        (own, dates) => {
            own.is_none()
                && dates.is_none()
                && candidates.series[*series].values.len() == candidates.series[held[0].parts()[0]].values.len()
        }
    };
    let kept: Vec<Source> = all
        .into_iter()
        .filter(|source| factor_of(&held, source).is_some() || source.parts().iter().all(has_every_date))
        .collect();
    Ok((align(&kept)?, kept))
}

/// None for a row that already has a gap.
fn holding(
    row: &Row,
    matching: &Matching,
    market: &Market,
    sources: &[Source],
    candidates: &Candidates,
    total: f64,
    notes: &mut Vec<Note>,
) -> Option<Result<Holding>> {
    let pricing = row.pricing.as_ref().ok()?;
    let weightless = Holding {
        kind: pricing.terms.kind,
        contract: Contract::Cash,
        factors: [None; 2],
        ..Holding::asset(&row.position.name, 0, Size::Units(0.0))
    };
    if pricing.all_sources().any(|source| factor_of(sources, &source).is_none()) {
        return Some(Ok(weightless));
    }
    let factors = pricing.sources.each_ref().map(|source| factor_of(sources, source.as_ref()?));
    let exchange = pricing.exchange.as_ref().and_then(|(source, is_inverse)| {
        Some(Exchange { factor: factor_of(sources, source)?, is_inverse: *is_inverse })
    });
    let pricing_inputs = PricingInputs {
        name: &row.position.name,
        market,
        factors: factors.map(|factor| Some(&market.factors[factor?])),
        stated_price: row.statement.price,
    };
    let mut make = || {
        exchange.iter().try_for_each(|exchange| portfolio::needs_level(&market.factors[exchange.factor]))?;
        let contract = pricing.terms.instrument.contract(&pricing_inputs, notes)?;
        let size = size(row, pricing, matching, candidates, market, total)?;
        let (mut factors, mut flows) = (factors, None);
        if let Some(file) = &pricing.curve {
            let tenor = |(years, series): &(f64, usize)| Some((*years, factor_of(sources, &Source::Loaded(*series))?));
            let curve =
                Curve { name: file.name.clone(), tenors: file.tenors.iter().filter_map(tenor).collect(), scale: 1.0 };
            flows = pricing_inputs.flows(pricing.terms.instrument, curve, factors[1].take(), notes)?.map(Rc::new);
        }
        Holding {
            size,
            contract,
            factors,
            flows,
            exchange,
            scale: pricing.scale,
            currency: pricing.currency,
            ..weightless.clone()
        }
        .checked(market, notes)
    };
    Some(make())
}

/// In units, or in the home currency.
fn size(
    row: &Row,
    pricing: &Pricing,
    matching: &Matching,
    candidates: &Candidates,
    market: &Market,
    total: f64,
) -> Result<Size> {
    let is_cash = pricing.terms.instrument == Instrument::Cash;
    let money = |amount: f64, currency: Option<Currency>| match currency.filter(|_| matching.home.is_some()) {
        Some(currency) if is_cash && pricing.currency == Some(currency) => Ok(Size::Units(amount)),
        currency => matching
            .at_home(amount, currency, candidates, market.date(market.periods()))
            .map(Size::Value)
            .ok_or_else(|| {
                Error::holding(
                    "Its size is in a currency for which no rate is loaded. Load one, or give its size in units.",
                )
            }),
    };
    let is_security = row.statement.is_at_par(row.position.size) == Some(false)
        || row.position.terms.get(portfolio::TREAT_AS.key).is_some_and(|text| text.trim() == "cash");
    match row.position.size {
        Size::Weight(weight) => Ok(Size::Value(weight * total)),
        Size::Value(amount) => {
            let written = pricing.terms.size_currency.as_deref().and_then(Currency::of_price);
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
