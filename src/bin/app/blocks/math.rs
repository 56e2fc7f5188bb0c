//! Formulas as MathML.

use leptos::{math, prelude::*};
use tailgauge::internal::Math;

pub fn formula(formula: &Math) -> AnyView {
    math::math().attr("display", "block").child(node(formula)).into_any()
}

fn node(part: &Math) -> AnyView {
    let nodes = |parts: &[Math]| parts.iter().map(node).collect::<Vec<_>>();
    match part {
        Math::Name(text) => math::mi().child(text.clone()).into_any(),
        Math::Number(text) => math::mn().child(text.clone()).into_any(),
        Math::Operator(text) => math::mo().child(text.clone()).into_any(),
        Math::Row(parts) => math::mrow().child(nodes(parts)).into_any(),
        Math::Fraction(parts) => math::mfrac().child(nodes(&parts[..])).into_any(),
        Math::Subscript(parts) => math::msub().child(nodes(&parts[..])).into_any(),
        Math::Superscript(parts) => math::msup().child(nodes(&parts[..])).into_any(),
        Math::Root(inner) => math::msqrt().child(node(inner)).into_any(),
    }
}
