//! Numbers that a spreadsheet shows with a per cent sign.

/// How a cell's format shows its number.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum NumberFormat {
    #[default]
    Plain,
    /// It shows 0.015 as 1.5%.
    Percent,
    /// It shows 1.5 as 1.5%: the sign is quoted, and scales nothing.
    Suffixed,
}

impl NumberFormat {
    /// Classifies a cell by a format such as `0.00%;[Red]-0.00%`.
    pub fn by_format(code: &str) -> Self {
        let (mut shown, mut closer, mut letters) = (Self::Plain, None, code.chars());
        while let Some(letter) = letters.next() {
            match (letter, closer) {
                _ if Some(letter) == closer => closer = None,
                ('%', None) => return Self::Percent,
                ('%', Some('"')) => shown = Self::Suffixed,
                ('"', None) => closer = Some('"'),
                ('[', None) => closer = Some(']'),
                // The next letter is written as it is, or only gives a width or a filling.
                ('\\', None) => shown = if letters.next() == Some('%') { Self::Suffixed } else { shown },
                ('_' | '*', None) => drop(letters.next()),
                _ => {}
            }
        }
        shown
    }

    /// Rewrites a stored number as it is shown, with all its digits.
    pub fn apply(self, text: &mut String) {
        if self == Self::Plain {
            return;
        }
        let Ok(stored) = text.trim().parse::<f64>() else { return };
        // Multiplying would turn 0.07 into 7.000000000000001.
        let shifted = if self == Self::Percent { format!("{stored}e2").parse().unwrap_or(stored) } else { stored };
        *text = format!("{shifted}%");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bare_sign_scales() {
        let cases = [("0.00%;[Red]-0.00%", "7%"), ("0.00\"%\"", "0.07%"), ("0.0\\%", "0.07%"), ("0.0_%", "0.07")];
        for (code, wanted) in cases {
            let mut text = "0.07".to_owned();
            NumberFormat::by_format(code).apply(&mut text);
            assert_eq!(text, wanted, "{code}");
        }
    }
}
