//! The numerical tools behind the fits and the distributions.

pub mod bessel;
pub mod chebyshev;
pub mod optimiser;
pub mod root;
