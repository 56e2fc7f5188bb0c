//! Remarks on the home currency, the exchange rates, and prices in pence.

use super::remark::{MOST_SINGLED_OUT, Remark, names_of, priced};
use crate::{
    basics::format::{self, once_each},
    dataset::listing,
    market::{Currency, quotes::Certainty},
    matching::{
        candidates::Candidates,
        coverage::Coverage,
        holdings::HOME_CURRENCY,
        rows::{Pricing, Row, pricings},
        sources::Source,
    },
    portfolio::{self, Instrument},
};

pub fn currencies(coverage: &Coverage, candidates: &Candidates) -> Vec<Remark> {
    let matching = &coverage.matching;
    let Some(home) = matching.home else {
        let listed = |(_, pricing): (&Row, &Pricing)| {
            Some(
                listing(
                    &candidates.names.all[pricing.sources[0].as_ref().filter(|_| pricing.exchange.is_none())?.own()?],
                )?
                .0
                .code(),
            )
        };
        let codes = once_each(priced(matching).filter_map(listed));
        if codes.len() < 2 {
            return Vec::new();
        }
        let message = format!(
            "By their exchanges, the series are in {}, and they are added up unconverted. Choose a home currency; converting takes a file of rates.",
            format::list(&codes)
        );
        let offer = |remark: Remark, code: &&str| remark.offer(format!("Answer in {code}"), HOME_CURRENCY.key, code);
        return vec![codes.iter().fold(Remark::warning(message), offer)];
    };
    let mut remarks = Vec::new();
    let foreign = once_each(
        pricings(&matching.rows).filter_map(|pricing| pricing.currency).filter(|own| *own != home).map(Currency::code),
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
    let used: Vec<usize> = pricings(&matching.rows)
        .filter_map(|pricing| pricing.exchange.as_ref())
        .flat_map(|(source, _)| source.parts())
        .collect();
    let mut has_table = false;
    for rate in
        matching.rates.0.iter().filter(|rate| used.contains(&rate.series) && rate.quote.certainty != Certainty::Open)
    {
        let (pair, is_guess) = (rate.quote.pair, rate.quote.certainty == Certainty::Evident);
        // The holdings may be valued on an earlier day.
        let last_date = candidates.series[rate.series].dates.as_ref().and_then(|dates| dates.last());
        let when = last_date.map(|date| format!(", on {date},")).unwrap_or_default();
        let message = format!("The last value of the rate {}{when} is read as {}.", rate.name, rate.reading(pair));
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
    let is_security =
        |pricing: &Pricing| pricing.terms.instrument != Instrument::Cash && pricing.terms.currency.is_none();
    let by_exchange = priced(matching).filter(|(_, pricing)| is_security(pricing) && pricing.exchange.is_some());
    remarks.extend(
        names_of(by_exchange.map(|(row, _)| row))
            .map(|names| Remark::guess(format!("The currency of {names} is taken from the name of its series."))),
    );
    let is_mixed = !foreign.is_empty() || !matching.is_home_guessed;
    let bare = priced(matching).filter(|(_, pricing)| is_mixed && is_security(pricing) && pricing.currency.is_none());
    remarks.extend(names_of(bare.map(|(row, _)| row)).map(|names| {
        Remark::guess(format!("No currency is given for {names}, so the prices are taken to be in {home}."))
    }));
    let in_own_money = priced(matching).filter(|(row, pricing)| {
        pricing.terms.instrument != Instrument::Cash && row.position.size_currency().is_some_and(|own| own != home)
    });
    remarks.extend(names_of(in_own_money.map(|(row, _)| row)).map(|names| {
        Remark::guess(format!("The amounts of {names} are taken to be in the currency of their rows, and converted."))
    }));
    let is_doubtful = |row: &Row, pricing: &Pricing| {
        let is_unchecked = row.stated_price().is_none()
            && candidates
                .listing(pricing)
                .is_some_and(|listed| Some(listed.0) == pricing.currency && listed.1 != pricing.scale);
        pricing.sources[0].as_ref().and_then(Source::own).is_some()
            && (is_unchecked || pricing.scale != row.currency.map_or(1.0, |(_, unit)| unit))
    };
    for (row, pricing) in priced(matching)
        .filter(|(row, pricing)| pricing.terms.price_scale.is_none() && is_doubtful(row, pricing))
        .take(MOST_SINGLED_OUT)
    {
        let (read, other, scale) =
            if pricing.scale == 1.0 { ("pounds", "pence", "0.01") } else { ("pence", "pounds", "1") };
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
