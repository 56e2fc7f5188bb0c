//! Whether a row is short, or a swap pays fixed, where that stands in words and not in the sign of its size.

use crate::{
    basics::{Settings, Severity},
    import::cell::{heading::words, vocabulary::is_listed},
    portfolio::{FileRemarks, synonyms},
};

const SIDES: [&str; 3] = ["side", "direction", "long/short"];
const PAYS: &str = "pay pays payer paying";
const RECEIVES: &str = "receive receives receiver receiving rec recv rcv";

pub fn is_short(terms: &Settings) -> bool {
    let side = SIDES.into_iter().find_map(|key| terms.get(key));
    side.is_some_and(|side| is_listed("short sell sold s", &side.to_lowercase()))
}

/// Tells whether a swap pays fixed, by the first verb in `text`, and the leg after it: "Payer", "pay floating", "Rec
/// fixed".
fn pays_fixed(text: &str) -> Option<bool> {
    let words = words(text);
    let verb = words.iter().position(|word| is_listed(PAYS, word) || is_listed(RECEIVES, word))?;
    let leg = words[verb..].iter().find(|word| is_listed("fix fixed float floating flt variable", word));
    Some(is_listed(PAYS, &words[verb]) == leg.is_none_or(|leg| leg.starts_with("fix")))
}

/// Returns 1 for a swap that is said to receive fixed and −1 for one that pays. Where nothing says, it warns.
pub fn of_swap(name: &str, terms: &mut Settings, remarks: &mut FileRemarks, amount: f64) -> Option<f64> {
    terms.get("type").or(terms.get("asset-class")).filter(|kind| synonyms::instrument(kind) == Some("swap"))?;
    let said = |key: &str, text: &str| match (pays_fixed(key), text.to_lowercase().as_str()) {
        (Some(_), "p") => Some(true),
        (Some(_), "r") => Some(false),
        // "Pay leg: Fixed"
        (Some(_), "fixed" | "float" | "floating") => pays_fixed(&format!("{key} {text}")),
        _ => pays_fixed(text),
    };
    let stated = terms.iter().find_map(|(key, text)| Some((key.clone(), said(key, text)?)));
    if let Some((key, _)) = stated.as_ref().filter(|(key, _)| pays_fixed(key).is_some()) {
        let text = terms.remove(key);
        terms.extend(text.map(|text| (SIDES[0].to_owned(), text)));
    }
    let pays = stated.map(|(_, pays)| pays).or(pays_fixed(name));
    if pays.is_none() && amount > 0.0 {
        let warning = format!(
            "{name} is taken to receive fixed. If it pays fixed, make its size negative, or say so in a column Side."
        );
        remarks.add(Severity::Warning, &warning);
    }
    pays.map(|pays| if pays { -1.0 } else { 1.0 })
}
