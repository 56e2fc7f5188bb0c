//! The confidence level.

use super::message::Error;
use crate::basics;

/// A confidence level: the share of periods in which the loss should stay within VaR.
#[doc = example!("assert!(Confidence::new(0.95)? < Confidence::new(0.99)?);")]
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Confidence(pub(super) basics::Confidence);

impl Confidence {
    /// Makes a level from a fraction, such as 0.99.
    ///
    /// # Errors
    ///
    /// It refuses a level below 0.5 or above 0.999999, so a tail probability cannot be given by mistake.
    #[doc = example!("assert_eq!(Confidence::new(0.01).unwrap_err().kind(), ErrorKind::Setting);")]
    pub fn new(level: f64) -> Result<Self, Error> {
        if level.is_nan() {
            return Err(Error(basics::Error::setting("The confidence is no number. Use a level such as 0.99.")));
        }
        basics::Confidence::new(level).map(Self).map_err(Error)
    }

    /// Returns the level as a fraction.
    #[doc = example!("assert_eq!(Confidence::new(0.99)?.level(), 0.99);")]
    pub fn level(self) -> f64 {
        self.0.level()
    }
}
