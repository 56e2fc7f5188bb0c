//! Formulas as a tree that maps one to one on MathML.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Math {
    /// A variable or a word: MathML's `mi`.
    Name(String),
    /// A number: `mn`.
    Number(String),
    /// An operator or a bracket: `mo`.
    Operator(String),
    /// A row of parts: `mrow`.
    Row(Vec<Math>),
    /// A numerator over a denominator: `mfrac`.
    Fraction(Box<[Math; 2]>),
    /// A base with its subscript: `msub`.
    Subscript(Box<[Math; 2]>),
    /// A base with its superscript: `msup`.
    Superscript(Box<[Math; 2]>),
    /// A square root: `msqrt`.
    Root(Box<Math>),
}

impl Math {
    /// Reads a formula written with spaces between its parts. `{ a / b }` is a fraction, `a_b` and
    /// `a^b` are scripts, `√a` is a root, and each `#` takes the next of `numbers`.
    pub(super) fn parse(formula: &str, numbers: &[String]) -> Self {
        Self::row(&mut formula.split(' '), &mut numbers.iter())
    }

    fn row<'a>(parts: &mut impl Iterator<Item = &'a str>, numbers: &mut std::slice::Iter<String>) -> Self {
        let mut row = Vec::new();
        while let Some(part) = parts.next() {
            row.push(match part {
                "/" | "}" => break,
                "{" => Self::Fraction(Box::new([Self::row(parts, numbers), Self::row(parts, numbers)])),
                _ => Self::atom(part, numbers),
            });
        }
        Self::Row(row)
    }

    fn atom(part: &str, numbers: &mut std::slice::Iter<String>) -> Self {
        let mut pair =
            |(base, script): (&str, &str)| Box::new([Self::atom(base, numbers), Self::atom(script, numbers)]);
        if let Some(halves) = part.split_once('^') {
            return Self::Superscript(pair(halves));
        }
        if let Some(halves) = part.split_once('_') {
            return Self::Subscript(pair(halves));
        }
        match (part.strip_prefix('√'), part.chars().next()) {
            (Some(rest), _) => Self::Root(Box::new(Self::atom(rest, numbers))),
            (_, Some('#')) => Self::Number(numbers.next().cloned().unwrap_or_default()),
            (_, Some('0'..='9')) => Self::Number(part.to_owned()),
            (_, Some(first)) if first.is_alphabetic() => Self::Name(part.to_owned()),
            _ => Self::Operator(part.to_owned()),
        }
    }
}
