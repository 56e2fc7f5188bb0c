//! A method's options from the settings, where a key such as `ewma.lambda` takes the place of `lambda`.

use crate::{
    basics::{Options, Result, Setting, Settings},
    methods::{
        Entry, Method, Model,
        conventions::{BASIS, Conventions, HORIZON_RULE},
    },
};

/// Returns the key that gives a setting to one method alone: `ewma.lambda`.
pub fn own_key(entry: &Entry, key: &str) -> String {
    format!("{}.{key}", entry.id)
}

/// Returns each of the method's settings that a person has set, with its text.
fn stated<'a>(entry: &Entry, settings: &'a Settings) -> impl Iterator<Item = (&'static str, &'a str)> {
    let has_own = settings.keys().any(|key| key.starts_with(entry.id));
    entry.all_settings().filter_map(move |Setting { key, .. }| {
        let own = has_own.then(|| settings.get(&own_key(entry, key))).flatten();
        Some((*key, own.or_else(|| settings.get(*key))?.as_str()))
    })
}

/// Parses the method of `entry` with its options and conventions.
pub fn model(entry: &Entry, settings: &Settings, horizon: usize) -> Result<Model> {
    let mut model = Model::new(Method::of(entry));
    model.conventions = model.conventions.with_horizon(horizon)?;
    stated(entry, settings).try_for_each(|(key, text)| model.set(key, text))?;
    Ok(model)
}

/// Parses the conventions that apply where no method is at work.
pub fn conventions(settings: &Settings, horizon: usize) -> Result<Conventions> {
    Ok(Conventions::read(settings)?.with_horizon(horizon)?.in_force())
}

/// Returns the text of the method's settings under their shared keys, as forms and reports show it.
pub fn resolve(entry: &Entry, settings: &Settings) -> Settings {
    let traits = Method::of(entry).traits();
    let default = traits.horizon_rule.map(|rule| (HORIZON_RULE.key, rule.id()));
    let forced = traits.basis.map(|basis| (BASIS.key, basis.id()));
    // Of two values for one key, the later stays.
    let pairs = default.into_iter().chain(stated(entry, settings)).chain(forced);
    let mut resolved = Settings::new();
    resolved.extend(pairs.map(|(key, text)| (key.to_owned(), text.to_owned())));
    resolved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        market::Basis,
        methods::{
            CATALOGUE, Ewma,
            conventions::{HorizonRule, Mean},
            find,
        },
    };

    fn read(id: &str, pairs: &[(&str, &str)]) -> Model {
        let settings = pairs.iter().map(|(key, text)| ((*key).to_owned(), (*text).to_owned())).collect();
        model(find(id).unwrap(), &settings, 10).unwrap()
    }

    #[test]
    fn a_methods_own_key_takes_the_place_of_the_shared_one() {
        let model =
            read("ewma", &[("lambda", "0.9"), ("ewma.lambda", "0.8"), ("mean", "sample"), ("normal.seed", "7")]);
        assert_eq!(model.method, Method::Ewma(Ewma { lambda: 0.8, mean: Mean::Sample }));
        assert_eq!(model.conventions, Conventions { horizon: 10, ..Conventions::default() });
    }

    #[test]
    fn a_method_may_have_its_own_horizon_rule_or_force_its_basis() {
        assert_eq!(read("adaptive", &[]).in_force().rule, HorizonRule::TermStructure);
        assert_eq!(read("adaptive", &[("horizon-rule", "sqrt")]).in_force().rule, HorizonRule::SquareRoot);
        assert_eq!(read("lognormal", &[("basis", "change")]).in_force().basis, Basis::Log);
    }

    #[test]
    fn every_model_reaches_a_worker_unchanged() {
        for entry in CATALOGUE {
            let model = read(entry.id, &[("dof", "4.5"), ("errors", "skew-t")]);
            assert_eq!(model.method.entry().name, entry.name);
            assert_eq!(postcard::from_bytes(&postcard::to_allocvec(&model).unwrap()), Ok(model));
        }
    }
}
