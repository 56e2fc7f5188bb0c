//! A scenario as it is written: "all -20%; Technology -30%; curve +100bp".

use crate::basics::{Error, Result, format::typed_number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    /// A relative move, written in per cent and held as a fraction.
    Share(f64),
    /// A move of a rate, written in basis points or percentage points and held as a fraction.
    Rate(f64),
    /// A number that was written with no unit.
    Bare(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Shock<'a> {
    pub target: &'a str,
    pub amount: Amount,
}

const UNITS: [(&str, f64); 6] =
    [("bps", 1e-4), ("bp", 1e-4), ("points", 0.01), ("point", 0.01), ("pts", 0.01), ("pp", 0.01)];

fn shock(text: &str) -> Option<Shock<'_>> {
    let ends_in = |unit: &str| {
        text.len()
            .checked_sub(unit.len())
            .and_then(|at| text.split_at_checked(at))
            .filter(|(_, end)| end.eq_ignore_ascii_case(unit))
    };
    let rate = UNITS.iter().find_map(|(unit, size)| Some((ends_in(unit)?.0, *size)));
    let rest = rate.map(|(rest, _)| rest).or(text.strip_suffix('%')).unwrap_or(text);
    let (target, number) = rest.trim_end().rsplit_once([' ', '=', ':', '\t'])?;
    let (target, number) = (target.trim_end_matches([' ', '=', ':']), typed_number(number)?);
    let amount = match rate {
        Some((_, size)) => Amount::Rate(number * size),
        None if text.ends_with('%') => Amount::Share(number / 100.0),
        None => Amount::Bare(number),
    };
    (!target.is_empty()).then_some(Shock { target, amount })
}

pub fn parse(text: &str) -> Result<Vec<Shock<'_>>> {
    let one = |text| {
        shock(text).ok_or_else(|| {
            Error::setting(format!(
                "\"{text}\" is no shock. Write what moves and by how much, as in \"all -20%; curve +100bp\"."
            ))
        })
    };
    text.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty()).map(one).collect()
}
