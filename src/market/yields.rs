//! What the name and the numbers of a series of yields tell of it.

/// Returns the years in a name such as "3 Mo", "US10Y", "DGS2" or "^TNX".
pub fn tenor(name: &str) -> Option<f64> {
    const UNITS: [(f64, &str); 3] = [
        (1.0, "y yr yrs year years j jahr jahre an ans anos años anni jaar лет год года 年 年期 년"),
        (12.0, "m mo mos mth month months monat monate mois meses mesi мес 月 个月 개월"),
        (52.0, "w wk week weeks"),
    ];
    const INDICES: [(&str, f64); 4] = [("^irx", 0.25), ("^fvx", 5.0), ("^tnx", 10.0), ("^tyx", 30.0)];
    let name = name.to_lowercase();
    if let Some((_, years)) = INDICES.iter().find(|(index, _)| name.contains(index)) {
        return Some(*years);
    }
    let is_numeric = |letter: char| letter.is_ascii_digit() || letter == '.';
    let mut rest = name.as_str();
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        let (before, from) = rest.split_at(start);
        let (digits, after) = from.split_at(from.find(|letter| !is_numeric(letter)).unwrap_or(from.len()));
        let word = after.trim_start_matches([' ', '-', '_']).split(|letter: char| !letter.is_alphabetic()).next();
        let word = word.filter(|word| !word.is_empty());
        let unit = word.and_then(|word| UNITS.iter().find(|(_, words)| words.split(' ').any(|known| known == word)));
        let coded = match before {
            "dgs" | "gs" | "dfii" | "sveny" | "svenpy" | "usgg" | "gt" => Some(1.0),
            "dtb" | "tb" => Some(12.0),
            _ => None,
        };
        let years = unit.map(|(per_year, _)| *per_year).or(coded).zip(digits.parse::<f64>().ok());
        if let Some(years) =
            years.map(|(per_year, count)| count / per_year).filter(|years| (0.01..=50.0).contains(years))
        {
            return Some(years);
        }
        rest = after;
    }
    None
}

/// Returns whether yields are written in per cent rather than as fractions. Near zero their size does not tell, but
/// their steps do: as fractions they would be quoted to, or move by, tens of basis points.
pub fn are_in_percent(yields: &[f64]) -> bool {
    let steps: Vec<f64> = yields.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|step| *step > 0.0).collect();
    let is_coarse = yields.iter().all(|value| (value * 1e3 - (value * 1e3).round()).abs() < 1e-6);
    let mean_step = steps.iter().sum::<f64>() / steps.len() as f64;
    let is_lively = mean_step > 0.008 || (mean_step > 0.002 && is_coarse);
    // No market has had a yield of −3%.
    yields.iter().any(|value| !(-0.03..0.3).contains(value)) || (steps.len() >= 12 && is_lively)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tenors_are_read_from_names() {
        let cases =
            [("3 Mo", 0.25), ("1.5 Month", 0.125), ("US10Y", 10.0), ("DGS6MO", 0.5), ("DGS30", 30.0), ("5年", 5.0)];
        for (name, years) in cases {
            assert_eq!(tenor(name), Some(years), "{name}");
        }
        assert_eq!(["S&P 500", "Asset 1", "2024 year"].map(tenor), [None, None, None]);
    }

    #[test]
    fn low_yields_show_their_unit_by_their_steps() {
        let path = |level: f64, step: f64| (0..40).map(|day| level + step * f64::from(day % 3)).collect::<Vec<_>>();
        assert!(are_in_percent(&path(0.05, 0.005)) && are_in_percent(&path(4.5, 0.01)));
        assert!(!are_in_percent(&path(0.05, 0.0004)) && !are_in_percent(&path(0.05, 0.001)));
    }
}
