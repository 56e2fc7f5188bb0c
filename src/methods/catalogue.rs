//! The only list of methods. Forms, help and comparisons all read it.

use std::any::Any;

use serde::{Deserialize, Serialize};

use super::{
    conventions::Conventions,
    parts::{Circumstances, Definition, Entry, Estimator, Traits},
};
use crate::basics::{Error, Options, Result, Setting, Text, suggestion};

/// Makes [`CATALOGUE`] and [`Method`] from a list of types that implement [`Definition`].
macro_rules! catalogue {
    ($($module:ident::$name:ident,)+) => {
        $(pub use super::$module::$name;)+

        /// Every method, in the order in which they are shown.
        pub const CATALOGUE: &[Entry] = &[$($name::ENTRY),+];

        /// A method with its own options.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Method {
            $($name($name),)+
        }

        impl Method {
            /// Returns the method of `entry` with its default options.
            pub fn of(entry: &Entry) -> Self {
                match entry.id {
                    $($name::ID => Self::$name($name::default()),)+
                    id => unreachable!("{id} is not in the catalogue"),
                }
            }

            pub fn entry(&self) -> &'static Entry {
                match self { $(Self::$name(_) => &$name::ENTRY),+ }
            }

            pub fn traits(&self) -> Traits {
                match self { $(Self::$name(options) => options.traits()),+ }
            }

            /// Parses `text` into the option that has this key, if the method has one.
            pub fn set(&mut self, key: &str, text: &str) -> Result<()> {
                match self { $(Self::$name(options) => options.set(key, text)),+ }
            }

            fn field(&self, key: &str) -> Option<&dyn Any> {
                match self { $(Self::$name(options) => options.field(key)),+ }
            }

            pub(super) fn estimator(&self) -> Box<dyn Estimator> {
                match self { $(Self::$name(options) => options.estimator()),+ }
            }

            pub(super) fn why_unused(&self, key: &str, conventions: &Conventions, case: Circumstances) -> Option<Text> {
                match self { $(Self::$name(options) => options.why_unused(key, conventions, case)),+ }
            }
        }
    };
}

catalogue! {
    adaptive::Adaptive,
    filtered::Filtered,
    historical::Historical,
    age_weighted::AgeWeighted,
    filtered::VolatilityWeighted,
    correlation_weighted::CorrelationWeighted,
    normal::Normal,
    normal::Lognormal,
    student_t::StudentT,
    cornish_fisher::CornishFisher,
    ewma::Ewma,
    garch::Garch,
    fitted::SkewT,
    fitted::Nig,
    fitted::Hyperbolic,
    fitted::Stable,
    fitted::NormalMixture,
    evt::Evt,
    evt::GarchEvt,
    caviar::Caviar,
    delta_gamma::DeltaGamma,
    monte_carlo::MonteCarlo,
}

/// The method for any price history, where none is named.
pub const DEFAULT: &Entry = &Adaptive::ENTRY;

impl Method {
    /// Returns the value of `setting`, if the method has it. `T` is the type of its field.
    pub fn option<T: Copy + 'static>(&self, setting: &Setting) -> Option<T> {
        let value = self.field(setting.key)?.downcast_ref().copied();
        debug_assert!(value.is_some(), "{} has another type", setting.key);
        value
    }
}

/// Finds a method by its id, whatever the letter case.
pub fn find(id: &str) -> Result<&'static Entry> {
    CATALOGUE.iter().find(|entry| entry.id.eq_ignore_ascii_case(id.trim())).ok_or_else(|| {
        Error::setting(format!(
            "There is no method \"{id}\". {}",
            suggestion(id, CATALOGUE.iter().map(|entry| entry.id))
        ))
    })
}
