//! Remarks that tell a person how their holdings were understood, with offers of the other reading.

mod currencies;
mod remark;
mod terms;
mod values;

use self::{
    currencies::currencies,
    remark::{names_of, priced},
    terms::{matches, proxies, unused},
    values::{gaps, uncovered},
};
use crate::{
    basics::format::some_of,
    market::SeriesRole,
    matching::{candidates::Candidates, coverage::Coverage, holdings::Holdings, rows::Pricing, sources::Source},
    portfolio::Instrument,
};

pub use remark::Remark;

pub(super) fn all(coverage: &Coverage, candidates: &Candidates, holdings: &Holdings) -> Vec<Remark> {
    let matching = &coverage.matching;
    let mut remarks: Vec<Remark> = uncovered(coverage, candidates).into_iter().collect();
    remarks.extend(gaps(coverage, candidates));
    remarks.extend(currencies(coverage, candidates));
    remarks.extend(proxies(matching, candidates));
    let is_yield_as_price = |pricing: &Pricing| {
        let series = pricing.sources[0].as_ref().and_then(Source::own);
        pricing.terms.instrument == Instrument::Asset
            && series.is_some_and(|series| candidates.role(series) == SeriesRole::Yield)
    };
    remarks
        .extend(names_of(priced(matching).filter(|(_, pricing)| is_yield_as_price(pricing)).map(|(row, _)| row)).map(|names| {
        Remark::warning(format!(
            "Held as a price, though the series looks like a yield: {names}. For a bond's risk, give it the type bond."
        ))
    }));
    for curve in matching.curves().into_iter().filter(|curve| !curve.left_out.is_empty()) {
        let tenors: Vec<&String> = curve.left_out.iter().map(|series| &candidates.names.all[*series]).collect();
        remarks.push(Remark::guess(format!(
            "The curve {} is used without {}, for lack of dates or as a repeated tenor. A later start may bring a tenor back.",
            curve.name,
            some_of(&tenors)
        )));
    }
    if !holdings.positions.is_empty() {
        let empty = matching.rows.iter().filter(|row| row.is_zero() && row.pricing.is_err());
        remarks.extend(names_of(empty).map(|names| Remark::aside(format!("Not priced, and of size zero: {names}."))));
        remarks.extend(matches(matching, candidates));
        remarks.extend(unused(matching, holdings));
    }
    remarks
}
