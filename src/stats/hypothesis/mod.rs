//! Tests of a sample's centre, shape and independence. Every p-value is two-sided.

mod dependence;
mod normality;
mod outcome;
mod shape;
#[cfg(test)]
mod tests;

pub use dependence::{autocorrelations, ljung_box, partial_autocorrelations};
pub use normality::{
    Class, anderson_darling, anderson_darling_distance, chi_square, equally_likely_classes, jarque_bera,
    kolmogorov_distance, lilliefors, shapiro_wilk,
};
pub use outcome::{Critical, Test};
pub use shape::{equal_variance, kurtosis, skewness, wilcoxon, zero_mean};
