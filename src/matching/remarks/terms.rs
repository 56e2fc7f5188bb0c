//! On proxies, on matches that are not exact, and on what was not used.

use super::remark::{MOST_SINGLED_OUT, Remark, names_of, priced};
use crate::{
    basics::format::{self, once_each, some_of},
    matching::{
        candidates::Candidates,
        grouping,
        holdings::{Holdings, MATCH_BY},
        proxy::Overlap,
        rows::{Matching, NO_PROXY, Pricing, Row, pricings},
        sources::Source,
    },
    portfolio::{self, Instrument, Size},
};

pub fn proxies(matching: &Matching, candidates: &Candidates) -> Vec<Remark> {
    let remark = |(row, pricing): (&Row, &Pricing)| {
        let (name, names) = (&row.position.name, &candidates.names.all);
        Some(match (pricing.sources[0].as_ref()?, pricing.short) {
            (&Source::Extended { own, proxy }, _) => {
                let first = |series: usize| candidates.series[series].dates.as_ref().map(|dates| dates[0]);
                if first(proxy) >= first(own) {
                    return Some(Remark::warning(format!(
                        "The proxy of {name} has no effect: {} starts no earlier.",
                        names[proxy]
                    )));
                }
                let overlap = Overlap::of(candidates.series[own], candidates.series[proxy], candidates.last_date)?;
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

pub fn matches(matching: &Matching, candidates: &Candidates) -> Vec<Remark> {
    let listed = |by_price: bool| {
        let pair = |(row, pricing): (&Row, &Pricing)| {
            let series = pricing.sources[0].as_ref()?.own().filter(|_| pricing.is_matched_by_price == by_price)?;
            let is_loose = pricing.terms.names.iter().all(|name| candidates.names.exactly(name).is_none());
            is_loose.then(|| format!("{} to {}", row.position.name, candidates.names.all[series]))
        };
        let pairs: Vec<String> = priced(matching).filter_map(pair).collect();
        (!pairs.is_empty()).then(|| some_of(&pairs.iter().map(String::as_str).collect::<Vec<_>>()))
    };
    let cash = priced(matching).filter(|(_, pricing)| pricing.terms.is_cash_by_name).map(|(row, _)| row);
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

pub fn unused(matching: &Matching, holdings: &Holdings) -> Vec<Remark> {
    let is_grave = |pricing: &Pricing, key: &str| match pricing.terms.instrument {
        // A broker lists a share's dividend yield and a fund's coupon for information.
        Instrument::Asset | Instrument::Cash => ["quote", "delta", "gamma", "face"].contains(&key),
        Instrument::Future { .. } if key == "expiry" => false,
        _ => portfolio::bears_on_price(key),
    };
    let mut remarks = Vec::new();
    let keys = |grave: bool| {
        once_each(
            pricings(&matching.rows)
                .flat_map(|pricing| pricing.terms.unused.iter().filter(move |key| is_grave(pricing, key) == grave))
                .map(String::as_str),
        )
    };
    for key in keys(true) {
        let owners = matching.rows.iter().filter(|row| {
            row.pricing
                .as_ref()
                .is_ok_and(|pricing| pricing.terms.unused.iter().any(|own| own == key) && is_grave(pricing, key))
        });
        let why = if ["style", "exercise"].contains(&key) {
            "options are priced as European"
        } else {
            "that type of holding has no such term"
        };
        remarks
            .extend(names_of(owners).map(|names| Remark::warning(format!("The {key} of {names} is not used: {why}."))));
    }
    let labels = grouping::columns(&holdings.positions);
    for (is_label, fate) in [(false, "are not used"), (true, "serve only to group them")] {
        let keys: Vec<String> = keys(false)
            .iter()
            .filter(|key| labels.contains(key) == is_label)
            .map(|key| key.replace('-', " "))
            .collect();
        remarks.extend(
            (!keys.is_empty())
                .then(|| Remark::aside(format!("Columns of the holdings that {fate}: {}.", keys.join(", ")))),
        );
    }
    remarks.extend(priced(matching).filter_map(face_amount).take(MOST_SINGLED_OUT));
    let of_file = || matching.rows.iter().map(|row| &row.position.remarks);
    remarks.extend(once_each(of_file().filter_map(|said| said.warning.as_deref())).into_iter().map(Remark::warning));
    remarks.extend(once_each(of_file().filter_map(|said| said.note.as_deref())).into_iter().map(Remark::aside));
    remarks
}

/// Desks count bonds in money of face value, and a unit here is one bond of 100.
fn face_amount((row, pricing): (&Row, &Pricing)) -> Option<Remark> {
    const LEAST: f64 = 50_000.0;
    let (Instrument::Bond(bond), Size::Units(units)) = (pricing.terms.instrument, row.position.size) else {
        return None;
    };
    let is_stated = row.position.terms.contains_key("face") || row.statement.value.is_some();
    (bond.face == 100.0 && !is_stated && units.abs() >= LEAST && units % 1000.0 == 0.0).then(|| {
        let [count, face] = [units, 100.0 * units].map(|amount| format::trimmed(amount.abs(), 0));
        let name = &row.position.name;
        Remark::guess(format!("{name} is taken as {count} bonds of 100 each, a face amount of {face}. If {count} is the face amount, give it a face of 1."))
            .offer_term(format!("{count} is the face amount"), row, "face", "1")
    })
}
