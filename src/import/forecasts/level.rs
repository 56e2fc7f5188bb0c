//! The confidence level in a heading, among its other numbers.

use crate::{
    basics::Confidence,
    import::cell::{letters::fold, vocabulary::is_listed},
};

/// A number that follows one of these is a model's parameter.
const PARAMETERS: &str = "lambda λ lam decay window win df dof nu ν xi theta threshold u weight";
/// The models that have a decay factor, which may follow with no word of its own.
const DECAYING: &str = "ewma riskmetrics brw age weighted awhs vwhs";
const PERIODS: &str = "d day days dias jours tage w week weeks m month months y yr year years obs";
const USUAL: [f64; 9] = [0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999, 0.9995, 0.9997];

/// A number with the words on either side of it.
struct Mention {
    digits: String,
    before: String,
    after: String,
    is_percent: bool,
}

fn mentions(heading: &str) -> Vec<Mention> {
    // "97,5" and "0_975" have a decimal mark.
    let letters: Vec<char> = fold(heading).chars().collect();
    let is_mark = |at: usize| {
        let is_digit = |at: Option<usize>| at.and_then(|at| letters.get(at)).is_some_and(char::is_ascii_digit);
        letters[at] != '_'
            || (letters[at - 1] == '0' && !is_digit(at.checked_sub(2)))
            || (letters[at + 1] == '5' && !letters.get(at + 2).is_some_and(|next| next.is_alphanumeric()))
    };
    let is_numeric = |at: usize| {
        let is_between =
            at > 0 && letters[at - 1].is_ascii_digit() && letters.get(at + 1).is_some_and(char::is_ascii_digit);
        letters[at].is_ascii_digit() || (is_between && matches!(letters[at], '.' | ',' | '_') && is_mark(at))
    };
    let places: Vec<usize> = (0..letters.len()).collect();
    let runs = places.chunk_by(|one, next| is_numeric(*one) == is_numeric(*next)).filter(|run| is_numeric(run[0]));
    let mention = |run: &[usize]| {
        let (before, after) =
            (String::from_iter(&letters[..run[0]]), String::from_iter(&letters[run[run.len() - 1] + 1..]));
        let digits: String =
            run.iter().map(|at| if letters[*at].is_ascii_digit() { letters[*at] } else { '.' }).collect();
        let is_apart = |letter: char| !letter.is_alphanumeric();
        let word = after.trim_start_matches([' ', '-']).split(is_apart).next().unwrap_or("").to_owned();
        Mention {
            digits: if before.ends_with(" .") || before.ends_with("(.") || before.ends_with("_.") {
                format!("0.{digits}")
            } else {
                digits
            },
            before: before.trim_end_matches(is_apart).rsplit(is_apart).next().unwrap_or("").to_owned(),
            is_percent: after.trim_start().starts_with('%') || is_listed("pct percent", &word),
            after: word,
        }
    };
    runs.map(mention).collect()
}

impl Mention {
    /// Returns the level, and how surely it is one: lower is surer.
    fn level(&self) -> Option<(u8, f64)> {
        let number: f64 = self.digits.parse().ok()?;
        let is_usual = |level: f64| USUAL.iter().any(|usual| (usual - level).abs() < 1e-9);
        let follows_name = ["var", "es", "risk", "shortfall"].iter().any(|name| self.before.ends_with(name))
            || is_listed("alpha α p q cl level confidence", &self.before);
        let is_parameter = is_listed(PARAMETERS, &self.before);
        if is_parameter || is_listed(PERIODS, &self.after) {
            return None;
        }
        let share = match self.digits.as_str() {
            _ if self.is_percent => number / 100.0,
            "975" | "995" | "999" => number / 1000.0,
            "01" | "05" | "025" | "005" | "001" => format!("0.{}", self.digits).parse().ok()?,
            _ if number < 1.0 => number,
            _ if (80.0..100.0).contains(&number) => number / 100.0,
            _ => return None,
        };
        let level = share.max(1.0 - share);
        let is_decay = is_listed(DECAYING, &self.before)
            && (!is_usual(level) || (number < 1.0 && share > 0.5 && !self.is_percent));
        let is_level = (0.8..1.0).contains(&level)
            && !is_decay
            && (self.is_percent || is_usual(level) || (follows_name && number > 1.0));
        is_level.then_some((u8::from(!self.is_percent) * 2 + u8::from(!follows_name), level))
    }
}

/// Returns the level in "VaR 97,5%", "VaR_0.99" or "VaR 5%", but none in "VaR EWMA 0.94".
pub fn stated(heading: &str) -> Option<Confidence> {
    let levels = mentions(heading).into_iter().filter_map(|mention| mention.level());
    Confidence::new(levels.min_by_key(|(rank, _)| *rank)?.1).ok()
}

/// Returns the 5 of "VaR_5", which may be a tail share, a horizon or a model's number.
pub fn bare(heading: &str) -> Option<f64> {
    let is_bare = |mention: &Mention| {
        !is_listed(PERIODS, &mention.after) && (mention.before.ends_with("var") || mention.before == "es")
    };
    mentions(heading).into_iter().find(is_bare)?.digits.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_are_told_from_parameters() {
        let cases = [
            ("VaR 97,5%|ES_975|var_97_5|VaR 2.5%|VaR_0_025|VaR(0.975)", Some(0.975)),
            ("VaR 5%|5% VaR|VaR_0.05|var95|VaR_05|EWMA 0.94 VaR 95|VaR (λ=0.99) 95%|10-day VaR 95%", Some(0.95)),
            ("alpha(1%)|VaR_EWMA_99|GARCH(1,1) VaR 0.99|HS 250 VaR 99|VaR 99% lambda 94%|VaR t(5) 1%", Some(0.99)),
            ("VaR|VaR EWMA 0.94|VaR EWMA 0.99|VaR_ewma_97|VaR 90 days|VaR HS250|VaR lambda=0.95|VaR 0.94|VaR 1", None),
        ];
        for (headings, level) in cases {
            for heading in headings.split('|') {
                assert_eq!(stated(heading).map(Confidence::level), level, "{heading}");
            }
        }
    }
}
