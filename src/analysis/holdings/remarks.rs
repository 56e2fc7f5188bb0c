//! What a person should know of how their holdings were taken, each with the other reading to hand.

use super::{
    HOME_CURRENCY, MATCH_BY,
    assembly::Coverage,
    names,
    proxy::Overlap,
    rows::{Line, Matching, NO_PROXY, Need, Row, Shelf, lines},
    sources::Source,
};
use crate::{
    analysis::Inputs,
    basics::{Note, Offer, format},
    import::some_of,
    market::{Currency, quotes::Certainty},
    portfolio::{self, Instrument, Position, Size},
};

/// Of rows that get a sentence and buttons of their own. The table of holdings has them all.
const MOST_SINGLED_OUT: usize = 3;

#[derive(Clone, Debug)]
pub struct Remark {
    pub note: Note,
    pub offers: Vec<Offer>,
    /// It bears on the figure, and so stands beside it.
    pub is_prominent: bool,
}

impl Remark {
    fn guess(message: String) -> Self {
        Self { note: Note::info(message), offers: Vec::new(), is_prominent: true }
    }

    fn warning(message: String) -> Self {
        Self { note: Note::warning(message), ..Self::guess(String::new()) }
    }

    fn aside(message: String) -> Self {
        Self { is_prominent: false, ..Self::guess(message) }
    }

    fn offer(mut self, label: String, key: &str, value: &str) -> Self {
        self.offers.push(Offer { label, key: key.to_owned(), value: value.to_owned() });
        self
    }

    fn offer_term(self, label: String, row: &Row, term: &str, value: &str) -> Self {
        self.offer(label, &Inputs::term_key(term, &row.position.name), value)
    }
}

pub(super) fn once_each<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

fn names_of<'a>(rows: impl Iterator<Item = &'a Row>) -> Option<String> {
    Some(once_each(rows.map(|row| row.position.name.as_str())))
        .filter(|names| !names.is_empty())
        .map(|names| some_of(&names))
}

/// The priced rows, with one for all the lots of a name.
fn priced(matching: &Matching) -> impl Iterator<Item = (&Row, &Line)> {
    let mut seen = std::collections::HashSet::new();
    let rows = matching.rows.iter().filter_map(|row| Some((row, row.line.as_ref().ok()?)));
    rows.filter(move |(row, _)| !row.is_zero() && seen.insert(&row.position.name))
}

pub(super) fn all(coverage: &Coverage, shelf: &Shelf, inputs: &Inputs) -> Vec<Remark> {
    let matching = &coverage.matching;
    let mut remarks: Vec<Remark> = uncovered(coverage, shelf).into_iter().collect();
    remarks.extend(gaps(coverage, shelf));
    remarks.extend(currencies(coverage, shelf));
    remarks.extend(proxies(matching, shelf));
    if !inputs.holdings.is_empty() {
        remarks.extend(matches(matching, shelf));
        remarks.extend(unused(matching));
    }
    remarks
}

/// For holdings that have come before their prices.
pub(super) fn rates_needed(matching: &Matching) -> Option<String> {
    let codes = once_each(matching.rows.iter().filter_map(|row| Some(row.currency?.0.code())));
    let is_known = |code: &&str| {
        Currency::named(code).zip(matching.home).is_some_and(|(own, home)| matching.rates.route(own, home).is_some())
    };
    (codes.len() > 1 && !codes.iter().all(is_known))
        .then(|| format!("Exchange rates are needed between {}.", format::list(&codes)))
}

fn uncovered(coverage: &Coverage, shelf: &Shelf) -> Option<Remark> {
    let mut rows: Vec<(&Row, Option<f64>)> =
        coverage.matching.rows.iter().zip(coverage.values.iter().copied()).collect();
    rows.retain(|(row, _)| row.line.is_err() && !row.is_zero());
    rows.sort_by(|left, right| right.1.unwrap_or(0.0).abs().total_cmp(&left.1.unwrap_or(0.0).abs()));
    let names = names_of(rows.iter().map(|(row, _)| *row))?;
    let unknown = rows.iter().filter(|(_, value)| value.is_none()).count();
    let extent = match coverage.uncovered_share().map(|share| format::percent(share, 1)) {
        Some(share) if unknown == 0 => format!("{share} of the value is not covered"),
        Some(share) => {
            format!("{share} of the value is not covered, nor {} of unknown value", format::counted(unknown, "holding"))
        }
        None => format!(
            "{} of unknown value {} not covered",
            format::counted(unknown, "holding"),
            if unknown == 1 { "is" } else { "are" }
        ),
    };
    let open: Vec<&Row> =
        rows.iter().map(|(row, _)| *row).filter(|row| row.gap().is_some_and(|gap| gap.need != Need::Nothing)).collect();
    let reason = |row: &&Row| match row.gap()? {
        gap if gap.need == Need::Series && open.len() > 1 => None,
        gap if rows.len() == 1 => Some(format!(" {}", gap.error.message.split(" Choose from").next()?)),
        gap => Some(format!(" {}: {}", row.position.name, gap.error.message)),
    };
    let mut reasons: Vec<String> = open.iter().filter_map(reason).take(MOST_SINGLED_OUT).collect();
    let unpriced = open.iter().copied().filter(|row| reason(row).is_none());
    reasons.extend(names_of(unpriced).map(|names| format!(" No series fits {names}.")));
    let mut remark = Remark::warning(format!("{extent}: the figures leave out {names}.{}", reasons.concat()));
    let alike: Vec<String> = open
        .iter()
        .filter_map(|row| Some(format!("{} to {}", row.position.name, shelf.names.all[row.lookalike?])))
        .collect();
    if !alike.is_empty() {
        remark = remark.offer(
            format!("Match by price: {}", some_of(&alike.iter().map(String::as_str).collect::<Vec<_>>())),
            MATCH_BY.key,
            "price",
        );
    }
    if let [only] = open[..] {
        if only.stated_worth().is_some() || !matches!(only.position.size, Size::Units(_)) {
            remark = remark.offer_term("Count it as cash".to_owned(), only, portfolio::TREAT_AS.key, "cash");
        }
        remark = remark.offer_term("Leave it out".to_owned(), only, portfolio::TREAT_AS.key, "skip");
    }
    Some(remark)
}

/// What could make our price `ratio` times the file's, with the term that would mend it.
fn cause(
    ratio: f64,
    row: &Row,
    matching: &Matching,
    shelf: &Shelf,
) -> (String, Option<(String, &'static str, String)>) {
    let is_near = |wanted: f64, tolerance: f64| (ratio / wanted - 1.0).abs() < tolerance;
    let scale = row.line.as_ref().map_or(1.0, |line| line.scale);
    let is_its_currency = |currency: &Currency| {
        let rate = matching.at_home(1.0, Some(*currency), shelf, shelf.last_date);
        row.currency.is_none()
            && Some(*currency) != matching.home
            && rate.is_some_and(|rate| is_near(rate.recip(), 0.02))
    };
    let split = [2.0, 3.0, 4.0, 5.0, 8.0, 10.0, 15.0, 20.0, 25.0, 50.0]
        .into_iter()
        .find(|times| is_near(*times, 0.06) || is_near(times.recip(), 0.06));
    if is_near(100.0, 0.25) || is_near(0.01, 0.25) {
        let mended = scale * if ratio > 1.0 { 0.01 } else { 100.0 };
        (
            "One is likely to be in pence and the other in pounds".to_owned(),
            Some(("Take the file's unit".to_owned(), portfolio::PRICE_SCALE.key, mended.to_string())),
        )
    } else if let Some(currency) = Currency::all().filter(|_| matching.home.is_some()).find(is_its_currency) {
        (
            format!("Its prices may be in another currency, {currency}"),
            Some((format!("Its prices are in {currency}"), "currency", currency.to_string())),
        )
    } else if let Some(times) = split {
        (format!("That looks like a split of {times} to 1"), None)
    } else {
        ("That may be another currency, a split, a wrong match, or prices of another day".to_owned(), None)
    }
}

fn gaps(coverage: &Coverage, shelf: &Shelf) -> Vec<Remark> {
    let mut rows: Vec<(&Row, f64)> =
        coverage.matching.rows.iter().zip(&coverage.gaps).filter_map(|(row, gap)| Some((row, (*gap)?))).collect();
    rows.sort_by(|left, right| right.1.abs().ln().abs().total_cmp(&left.1.abs().ln().abs()));
    rows.dedup_by_key(|(row, _)| row.position.name.clone());
    let single = |(row, ratio): &(&Row, f64)| {
        let distance = match *ratio {
            1.5.. => format!("{} times", format::significant(*ratio, 3)),
            1.0.. => format!("{} above", format::percent(ratio - 1.0, 0)),
            _ => format!("{} below", format::percent(1.0 - ratio, 0)),
        };
        let (cause, remedy) = cause(*ratio, row, &coverage.matching, shelf);
        let remark = Remark::warning(format!(
            "The value of {} here is {distance} what the position file states. {cause}.",
            row.position.name
        ));
        remedy.into_iter().fold(remark, |remark, (label, term, value)| remark.offer_term(label, row, term, &value))
    };
    let shown = if rows.len() > MOST_SINGLED_OUT { 1 } else { rows.len() };
    let rest = names_of(rows.iter().skip(shown).map(|(row, _)| *row)).map(|names| {
        Remark::warning(format!("The values of {names} are far from the position file's too. Check that the prices end on the day of that file."))
    });
    rows.iter().take(shown).map(single).chain(rest).collect()
}

fn currencies(coverage: &Coverage, shelf: &Shelf) -> Vec<Remark> {
    let matching = &coverage.matching;
    let Some(home) = matching.home else {
        let listed = |(_, line): (&Row, &Line)| {
            Some(
                names::listing(&shelf.names.all[line.sources[0].as_ref().filter(|_| line.exchange.is_none())?.own()?])?
                    .0
                    .code(),
            )
        };
        let codes = once_each(priced(matching).filter_map(listed));
        let message = format!(
            "By their exchanges, the series are in {}, and they are added up unconverted. Choose a home currency, and load the rates.",
            format::list(&codes)
        );
        let offer = |remark: Remark, code: &&str| remark.offer(format!("Answer in {code}"), HOME_CURRENCY.key, code);
        return (codes.len() > 1).then(|| codes.iter().fold(Remark::warning(message), offer)).into_iter().collect();
    };
    let mut remarks = Vec::new();
    let foreign = once_each(
        lines(&matching.rows).filter_map(|line| line.currency).filter(|own| *own != home).map(Currency::code),
    );
    if let Some(account) = matching
        .rows
        .iter()
        .find_map(|row| row.statement.account_currency)
        .filter(|account| matching.is_home_guessed && *account != home)
    {
        let stated: f64 = matching
            .rows
            .iter()
            .filter_map(|row| row.statement.value.filter(|_| row.statement.currency == Some(account)))
            .sum();
        let total = if stated == 0.0 { String::new() } else { format!(", at {}", format::money(stated)) };
        remarks.push(Remark::warning(format!(
            "The figures are in {home}, though the position file values the holdings in {account}{total}. For the risk in {account}, load a rate between the two, such as {account}{home}=X."
        )));
    } else if matching.is_home_guessed && !foreign.is_empty() {
        let offer = |remark: Remark, code: &&str| remark.offer(format!("Answer in {code}"), HOME_CURRENCY.key, code);
        remarks.push(
            foreign
                .iter()
                .take(MOST_SINGLED_OUT)
                .fold(Remark::guess(format!("Your home currency is taken to be {home}.")), offer),
        );
    }
    let used: Vec<usize> = lines(&matching.rows)
        .filter_map(|line| line.exchange.as_ref())
        .flat_map(|(source, _)| source.parts())
        .collect();
    let mut has_table = false;
    for rate in
        matching.rates.0.iter().filter(|rate| used.contains(&rate.series) && rate.quote.certainty != Certainty::Open)
    {
        let (pair, is_guess) = (rate.quote.pair, rate.quote.certainty == Certainty::Evident);
        let message = format!("The last value of the rate {} is read as {}.", rate.name, rate.reading(pair));
        remarks.push(if is_guess && !(rate.is_in_table && std::mem::replace(&mut has_table, true)) {
            Remark::guess(message).offer(
                format!("No, {}", rate.reading(pair.reversed())),
                &rate.key(),
                &pair.reversed().to_string(),
            )
        } else {
            Remark::aside(message)
        });
    }
    let is_security = |line: &Line| line.terms.instrument != Instrument::Cash && line.terms.currency.is_none();
    let by_exchange = priced(matching).filter(|(_, line)| is_security(line) && line.exchange.is_some());
    remarks.extend(names_of(by_exchange.map(|(row, _)| row)).map(|names| {
        Remark::guess(format!("The currency of {names} is taken from the exchange in the series' name."))
    }));
    let is_mixed = !foreign.is_empty() || !matching.is_home_guessed;
    let bare = priced(matching).filter(|(_, line)| is_mixed && is_security(line) && line.currency.is_none());
    remarks.extend(names_of(bare.map(|(row, _)| row)).map(|names| {
        Remark::guess(format!("No currency is given for {names}, so the prices are taken to be in {home}."))
    }));
    let in_own_money = priced(matching).filter(|(row, line)| {
        line.terms.instrument != Instrument::Cash && row.position.size_currency().is_some_and(|own| own != home)
    });
    remarks.extend(names_of(in_own_money.map(|(row, _)| row)).map(|names| {
        Remark::guess(format!("The amounts of {names} are taken to be in the currency of their rows, and converted."))
    }));
    let is_doubtful = |row: &Row, line: &Line| {
        let is_unchecked = row.stated_price().is_none()
            && shelf.listing(line).is_some_and(|listed| Some(listed.0) == line.currency && listed.1 != line.scale);
        line.sources[0].as_ref().and_then(Source::own).is_some()
            && (is_unchecked || line.scale != row.currency.map_or(1.0, |(_, unit)| unit))
    };
    for (row, line) in priced(matching)
        .filter(|(row, line)| line.terms.price_scale.is_none() && is_doubtful(row, line))
        .take(MOST_SINGLED_OUT)
    {
        let (read, other, scale) =
            if line.scale == 1.0 { ("pounds", "pence", "0.01") } else { ("pence", "pounds", "1") };
        let why = match (row.currency, row.stated_price()) {
            (None, _) => "is usual on its exchange",
            (_, Some(_)) => "the price in the position file shows",
            (_, None) => "its currency says",
        };
        let remark = Remark::guess(format!(
            "The prices of {} are taken to be in {read}, not {other}, as {why}.",
            row.position.name
        ));
        remarks.push(remark.offer_term(format!("They are in {other}"), row, portfolio::PRICE_SCALE.key, scale));
    }
    remarks
}

fn proxies(matching: &Matching, shelf: &Shelf) -> Vec<Remark> {
    let remark = |(row, line): (&Row, &Line)| {
        let (name, names) = (&row.position.name, &shelf.names.all);
        Some(match (line.sources[0].as_ref()?, line.short) {
            (&Source::Extended { own, proxy }, _) => {
                let first = |series: usize| shelf.series[series].dates.as_ref().map(|dates| dates[0]);
                if first(proxy) >= first(own) {
                    return Some(Remark::warning(format!(
                        "The proxy of {name} has no effect: {} starts no earlier.",
                        names[proxy]
                    )));
                }
                let overlap = Overlap::of(shelf.series[own], shelf.series[proxy], shelf.last_date)?;
                let fit =
                    overlap.correlation.map_or("β = 1, as they overlap too little to tell".to_owned(), |correlation| {
                        format!("β = {}, correlation {}", format::fixed(overlap.beta, 2), format::fixed(correlation, 2))
                    });
                Remark::guess(format!(
                    "{name} starts on {}. Its earlier moves are made from its proxy, {} ({fit}).",
                    first(own)?,
                    names[proxy]
                ))
                .offer_term(
                    "Use its real history alone".to_owned(),
                    row,
                    portfolio::PROXY.key,
                    NO_PROXY,
                )
            }
            (&Source::Borrowed { proxy, .. }, _) => Remark::guess(format!(
                "{name} has no series, and moves as its proxy, {}. Any risk of its own is missed.",
                names[proxy]
            )),
            (_, Some((proxy, count))) => {
                let message = format!(
                    "{name} has only {}, which cuts the window of every holding. Its best proxy is {}.",
                    format::counted(count, "return"),
                    names[proxy]
                );
                Remark::guess(message).offer_term(
                    format!("Fill it in from {}", names[proxy]),
                    row,
                    portfolio::PROXY.key,
                    &names[proxy],
                )
            }
            _ => return None,
        })
    };
    let mut remarks: Vec<Remark> = priced(matching).filter_map(remark).collect();
    remarks.iter_mut().skip(MOST_SINGLED_OUT).for_each(|remark| remark.is_prominent = false);
    remarks
}

fn matches(matching: &Matching, shelf: &Shelf) -> Vec<Remark> {
    let listed = |by_price: bool| {
        let pair = |(row, line): (&Row, &Line)| {
            let series = line.sources[0].as_ref()?.own().filter(|_| line.is_matched_by_price == by_price)?;
            let is_loose = line.terms.names.iter().all(|name| shelf.names.exactly(name).is_none());
            is_loose.then(|| format!("{} to {}", row.position.name, shelf.names.all[series]))
        };
        let pairs: Vec<String> = priced(matching).filter_map(pair).collect();
        (!pairs.is_empty()).then(|| some_of(&pairs.iter().map(String::as_str).collect::<Vec<_>>()))
    };
    let cash = priced(matching).filter(|(_, line)| line.terms.is_cash_by_name).map(|(row, _)| row);
    let remarks = [
        listed(true).map(|pairs| {
            Remark::guess(format!("Matched by price alone: {pairs}.")).offer(
                "Match by name alone".to_owned(),
                MATCH_BY.key,
                "",
            )
        }),
        listed(false).map(|pairs| Remark::aside(format!("Matched, though the names differ: {pairs}."))),
        names_of(cash).map(|names| Remark::aside(format!("Taken as cash: {names}."))),
    ];
    remarks.into_iter().flatten().collect()
}

fn unused(matching: &Matching) -> Vec<Remark> {
    let is_grave = |line: &Line, key: &str| match line.terms.instrument {
        // A broker lists a share's dividend yield and a fund's coupon for information.
        Instrument::Asset | Instrument::Cash => ["quote", "delta", "gamma", "face"].contains(&key),
        Instrument::Future { .. } if key == "expiry" => false,
        _ => portfolio::bears_on_price(key),
    };
    let mut remarks = Vec::new();
    let keys = |grave: bool| {
        once_each(
            lines(&matching.rows)
                .flat_map(|line| line.terms.unused.iter().filter(move |key| is_grave(line, key) == grave))
                .map(String::as_str),
        )
    };
    for key in keys(true) {
        let owners = matching.rows.iter().filter(|row| {
            row.line.as_ref().is_ok_and(|line| line.terms.unused.iter().any(|own| own == key) && is_grave(line, key))
        });
        let why = if ["style", "exercise"].contains(&key) {
            "options are priced as European"
        } else {
            "that type of holding has no such term"
        };
        remarks
            .extend(names_of(owners).map(|names| Remark::warning(format!("The {key} of {names} is not used: {why}."))));
    }
    let idle: Vec<String> = keys(false).iter().map(|key| key.replace('-', " ")).collect();
    remarks.extend(
        (!idle.is_empty())
            .then(|| Remark::aside(format!("Columns of the holdings that are not used: {}.", idle.join(", ")))),
    );
    for (term, make) in [(Position::DOUBT, Remark::warning as fn(String) -> Remark), (Position::REMARK, Remark::aside)]
    {
        remarks.extend(
            once_each(matching.rows.iter().filter_map(|row| row.position.terms.get(term)).map(String::as_str))
                .into_iter()
                .map(|text| make(text.to_owned())),
        );
    }
    remarks
}
