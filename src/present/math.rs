//! Formulas as a tree that maps one to one on MathML.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Math {
    /// `mi`
    Name(String),
    /// `mn`
    Number(String),
    /// `mo`
    Operator(String),
    /// `mrow`
    Row(Vec<Math>),
    /// `mfrac`
    Fraction(Box<[Math; 2]>),
    /// `msub`
    Subscript(Box<[Math; 2]>),
    /// `msup`
    Superscript(Box<[Math; 2]>),
    /// `msqrt`
    Root(Box<Math>),
}
