//! An analysis cut down to the series that it uses, for a link: short, and with nothing in it that
//! the sender did not mean to share.

use std::collections::BTreeSet;

use crate::{
    basics::{Date, Error, Result, Settings},
    dataset::{DataFile, Role},
    jobs::Session,
    market::{Basis, Kind, Series},
    matching::{Assembly, HOME_CURRENCY, MATCH_BY, PAIR_PREFIX, ROLE_PREFIX},
    options::{AnalysisOptions, Inputs},
};

type Named<'a> = (&'a str, &'a Series);

/// Returns plain tables of the series in use, and inputs that give the same figures on them.
pub fn extract(session: &Session, original: &Inputs) -> Result<(Vec<DataFile>, Inputs)> {
    let (dataset, options) = (&session.dataset, AnalysisOptions::parse(original)?);
    let forecasts = dataset.attachment(Role::Forecasts).cloned();
    if dataset.series().is_empty() || original.assumptions.is_some() {
        return Ok((forecasts.into_iter().collect(), original.clone()));
    }
    let assembly = session.assemble(&options.holdings)?;
    let matching = &assembly.coverage.matching;
    let also_named = [&options.trade.name, &options.desk.benchmark].into_iter().flatten();
    let wanted: BTreeSet<usize> =
        matching.series_in_use().chain(also_named.filter_map(|name| dataset.index.find(name))).collect();
    let (names, series, roles) = (dataset.names(), dataset.series(), dataset.roles(&options.holdings.roles));
    let (named, curves) = (|index: &usize| (names[*index], series[*index]), matching.curves());
    let is_tenor = |index: &&usize| curves.iter().flat_map(|curve| &curve.tenors).any(|(_, own)| own == *index);
    let mut files = tables(&wanted.iter().filter(|index| !is_tenor(index)).map(named).collect::<Vec<_>>());
    // Holdings know a curve by the name of its file.
    for curve in &curves {
        let own = tables(&curve.tenors.iter().map(|(_, index)| named(index)).collect::<Vec<_>>());
        files.extend(own.into_iter().map(|file| DataFile { name: format!("{}.csv", curve.name), ..file }));
    }
    files.extend(forecasts);
    let mut inputs = Inputs { holdings: matching.settled_positions(&names), ..original.clone() };
    inputs
        .settings
        .retain(|key, _| !key.starts_with(ROLE_PREFIX) && !key.starts_with(PAIR_PREFIX) && key != MATCH_BY.key);
    if let Some(home) = matching.home {
        inputs = inputs.with(&HOME_CURRENCY, home.code());
        inputs.settings.extend(matching.settled_pairs(&wanted));
    }
    let reread = Session::load(files.clone()).and_then(|copy| {
        // A series' role was told by its file and its neighbours, which are left behind.
        for (name, role) in copy.dataset.names().into_iter().zip(copy.dataset.roles(&[])) {
            let own = dataset.index.find(name).map(|series| roles[series]).filter(|own| *own != role);
            inputs.settings.extend(own.map(|own| (format!("{ROLE_PREFIX}{name}"), own.id().to_owned())));
        }
        Ok(essence(&*copy.assemble(&inputs.parse_holdings())?))
    });
    if reread.ok() != Some(essence(&assembly)) {
        return Err(Error::data("These series would not read back the same from a link. Send the file instead."));
    }
    Ok((files, inputs))
}

/// Returns all that the figures rest on, as text, in which gaps compare as equal.
fn essence(Assembly { market, book, .. }: &Assembly) -> BTreeSet<String> {
    let value = book.exposure(market, market.periods(), Basis::Change, 0).map(|exposure| exposure.value as f32);
    let factors =
        market.factors.iter().map(|one| format!("{} {:?} {:?} {:?}", one.name, one.kind, one.levels, one.ranges));
    factors.chain([format!("{:?} {:?}", market.dates, value.ok())]).collect()
}

/// Writes one CSV file for each kind of series. Prices with highs and lows get one of their own.
fn tables(used: &[Named]) -> Vec<DataFile> {
    let groups = [
        ("prices.csv", "price", Kind::Price, false),
        ("prices with highs and lows.csv", "price", Kind::Price, true),
        ("returns.csv", "return", Kind::Return, false),
        ("profit and loss.csv", "pnl", Kind::Pnl, false),
    ];
    let table = |(name, unit, kind, has_extremes): (&str, &str, Kind, bool)| {
        let is_own = |(_, series): &&Named| series.kind == kind && series.extremes.is_some() == has_extremes;
        let own: Vec<Named> = used.iter().filter(is_own).copied().collect();
        let text = if own.is_empty() {
            return None;
        } else if has_extremes {
            long(&own)
        } else {
            wide(&own)
        };
        let stated =
            [("kind", unit), ("delimiter", "comma"), ("decimal", "point"), ("header-row", "1"), ("join", "no")];
        let stated = stated.into_iter().chain((!has_extremes).then_some(("column", "all")));
        let overrides: Settings = stated.map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        // A lone series goes by the name of its file.
        let name = if let [(only, _)] = own[..] { format!("{only}.csv") } else { name.to_owned() };
        Some(DataFile { name, bytes: text.into_bytes().into(), overrides, role: Role::History })
    };
    groups.into_iter().filter_map(table).collect()
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn number(value: f64) -> String {
    if value.is_nan() { String::new() } else { value.to_string() }
}

/// Lists each date on which any series has a value, with each one's index there. Undated series are of one length.
fn rows<'a>(all: &'a [Named]) -> Box<dyn Iterator<Item = (String, Vec<Option<usize>>)> + 'a> {
    let dates: BTreeSet<Date> =
        all.iter().filter_map(|(_, series)| series.dates.as_deref()).flatten().copied().collect();
    if dates.is_empty() {
        let length = all.iter().map(|(_, series)| series.values.len()).min().unwrap_or(0);
        return Box::new((0..length).map(|row| (String::new(), vec![Some(row); all.len()])));
    }
    Box::new(dates.into_iter().map(|date| {
        let indices = all.iter().map(|(_, series)| series.dates.as_deref()?.binary_search(&date).ok());
        (format!("{date},"), indices.collect())
    }))
}

fn date_heading(all: &[Named]) -> &'static str {
    if all.iter().any(|(_, series)| series.dates.is_some()) { "Date," } else { "" }
}

fn wide(all: &[Named]) -> String {
    let names: Vec<String> = all.iter().map(|(name, _)| quoted(name)).collect();
    let mut text = format!("{}{}\n", date_heading(all), names.join(","));
    for (date, indices) in rows(all) {
        let cell = |((_, series), index): (&Named, Option<usize>)| {
            number(index.map_or(f64::NAN, |index| series.values[index]))
        };
        text += &format!("{date}{}\n", all.iter().zip(indices).map(cell).collect::<Vec<_>>().join(","));
    }
    text
}

fn long(all: &[Named]) -> String {
    let mut text = format!("{}Ticker,High,Low,Close\n", date_heading(all));
    for (date, indices) in rows(all) {
        for ((name, series), index) in all.iter().zip(indices) {
            if let Some((extremes, index)) = series.extremes.as_ref().zip(index) {
                let cells = [extremes[index].high, extremes[index].low, series.values[index]].map(number);
                text += &format!("{date}{},{}\n", quoted(name), cells.join(","));
            }
        }
    }
    text
}
