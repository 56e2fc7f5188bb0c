//! Fills the side panel's frame from the engine's own lists.

use super::valuations;
use crate::{
    basics::{Options, Setting, Settings, format},
    dataset::Dataset,
    document::{Control, Frame, Input, InstrumentForm, SeriesSummary},
    features::analysis::as_on_the_page,
    jobs::Session,
    market::{Alignment, Basis, Currency, Frequency, Kind, Market, Series},
    matching::{Assembly, DEFAULT_WINDOW, HOME_CURRENCY, MATCH_BY, UNMATCHED},
    methods::{self, CATALOGUE, Entry, conventions},
    options::{Inputs, display::CURRENCY_LABEL, own_key, resolve},
    portfolio::{GROUP, INSTRUMENTS, SIDE},
};

/// The number of currencies that head the list, before the others in order.
const USUAL_CURRENCIES: usize = 7;

pub fn frame(session: &Session, inputs: &Inputs) -> Frame {
    let stated = as_on_the_page(session, inputs).parse_holdings();
    let assembly = session.assemble(&stated).ok();
    let market = assembly.as_ref().map(|assembly| assembly.market.as_ref());
    let exposure = assembly
        .as_deref()
        .and_then(|Assembly { market, book, .. }| book.exposure(market, market.periods(), Basis::Simple, 0).ok());
    let home = assembly.as_ref().and_then(|assembly| assembly.coverage.matching.home);
    let holdings = stated.in_force(&session.dataset);
    let has_currencies = home.is_some()
        || inputs.settings.contains_key(HOME_CURRENCY.key)
        || assembly.is_none() && holdings.iter().any(|held| held.terms.contains_key("currency"));
    let currency = home_control(inputs, home);
    let default_window = market.map_or(DEFAULT_WINDOW, |market| market.periods().min(DEFAULT_WINDOW));
    let method = inputs.method_in_force(inputs.window.unwrap_or(default_window)).unwrap_or(methods::DEFAULT);
    // The default horizon rule depends on the method.
    let mut shown = inputs.settings.clone();
    if let Some(rule) = resolve(method, &Settings::new()).remove(conventions::HORIZON_RULE.key) {
        shown.entry(conventions::HORIZON_RULE.key.to_owned()).or_insert(rule);
    }
    let controls =
        |settings: &[Setting]| settings.iter().map(|setting| Control::of(setting, &shown)).collect::<Vec<_>>();
    Frame {
        series: series(&session.dataset, inputs),
        holdings,
        valuations: valuations::valuations(&session.dataset, &stated, assembly.as_deref()),
        currency: has_currencies.then(|| currency.clone()).into_iter().collect(),
        home: home.map(|home| home.to_string()),
        total_value: exposure.as_ref().map(|exposure| exposure.value),
        instruments: instruments(),
        choices: choices(inputs, market, method, default_window),
        folds: vec![
            ("Method settings".to_owned(), method_controls(method, &inputs.settings)),
            (
                "Conventions".to_owned(),
                [
                    controls(conventions::SETTINGS),
                    (!has_currencies).then_some(currency).into_iter().collect(),
                    controls(&[SIDE, CURRENCY_LABEL, UNMATCHED.with_default("skip"), MATCH_BY]),
                ]
                .concat(),
            ),
            ("Dates".to_owned(), controls(Alignment::SETTINGS)),
        ],
    }
}

fn home_control(inputs: &Inputs, guessed: Option<Currency>) -> Control {
    let value = HOME_CURRENCY.text(&inputs.settings).to_uppercase();
    let unset = guessed
        .filter(|_| value.is_empty())
        .map_or("As the holdings have it".to_owned(), |home| format!("{home}, as the holdings have it"));
    let mut codes: Vec<(String, String)> =
        Currency::all().map(|currency| (currency.to_string(), currency.to_string())).collect();
    codes[USUAL_CURRENCIES..].sort();
    Control::new(
        HOME_CURRENCY.key,
        HOME_CURRENCY.label,
        value,
        Input::Select([vec![(String::new(), unset)], codes].concat()),
    )
}

fn series(dataset: &Dataset, inputs: &Inputs) -> Vec<SeriesSummary> {
    let summary = |name: &str, file: &str, description| SeriesSummary {
        name: name.to_owned(),
        file: file.to_owned(),
        description,
    };
    match &inputs.assumptions {
        Some(assumptions) => {
            assumptions.assets.iter().map(|asset| summary(&asset.name, "", "Typed in".to_owned())).collect()
        }
        None => dataset
            .names()
            .into_iter()
            .zip(dataset.series())
            .map(|(name, one)| summary(name, &one.file, describe(one)))
            .collect(),
    }
}

fn describe(series: &Series) -> String {
    let noun = match series.kind {
        Kind::Price => "prices",
        Kind::Return => "returns",
        Kind::Pnl => "P&L values",
    };
    // The first dates tell the frequency well enough, and a wide file has millions.
    let frequency = Frequency::of(series.dates.as_deref().map(|dates| &dates[..dates.len().min(100)]));
    let span = if let Some([first, .., last]) = series.dates.as_deref() {
        format!(", {first} to {last}")
    } else {
        String::new()
    };
    format!("{} {} {noun}{span}", format::count(series.values.len()), frequency.adjective())
}

fn instruments() -> Vec<InstrumentForm> {
    let controls = |terms: &[Setting]| terms.iter().map(|term| Control::of(term, &Settings::new())).collect();
    INSTRUMENTS
        .iter()
        .map(|one| InstrumentForm {
            id: one.id.to_owned(),
            name: one.name.to_owned(),
            terms: controls(&[one.terms, &[GROUP]].concat()),
        })
        .collect()
}

fn choices(inputs: &Inputs, market: Option<&Market>, method: &Entry, default_window: usize) -> Vec<Control> {
    let period = market.map_or("day", |market| market.frequency.period());
    let typed = |key: &str, label: String, value: String, placeholder: String, help: &str| Control {
        help: help.to_owned(),
        ..Control::new(key, label, value, Input::Text { placeholder })
    };
    let methods = CATALOGUE.iter().map(|entry| (entry.id.to_owned(), entry.name.to_owned())).collect();
    let mut choices = vec![
        typed(
            "confidence",
            "Confidence".into(),
            inputs.confidence.to_string(),
            "99%".into(),
            "How often losses should stay within VaR.",
        ),
        typed(
            "horizon",
            format!("Horizon ({period}s)"),
            inputs.horizon.to_string(),
            "1".into(),
            "How far ahead to look.",
        ),
        typed(
            "window",
            format!("Window ({period}s)"),
            inputs.window.map(|window| window.to_string()).unwrap_or_default(),
            default_window.to_string(),
            "How many past returns to learn from.",
        ),
        Control {
            help: method.explanation.to_owned(),
            ..Control::new("method", "Method", method.id, Input::Select(methods))
        },
    ];
    choices.retain(|choice| choice.key != "window" || inputs.assumptions.is_none());
    choices
}

/// Returns the controls for a method's own settings. They set it alone, so that its λ does not reach the other methods
/// in a comparison.
fn method_controls(method: &Entry, settings: &Settings) -> Vec<Control> {
    let resolved = resolve(method, settings);
    method
        .settings
        .iter()
        .map(|setting| Control { key: own_key(method, setting.key), ..Control::of(setting, &resolved) })
        .collect()
}
