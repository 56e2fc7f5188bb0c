//! The VaR methods and their settings.

use super::message::Error;
use crate::{
    basics,
    methods::{self, Ewma, Historical, conventions::LAMBDA},
};

/// A way to forecast losses, with its settings. The default is `adaptive`, as on the page and the command line.
#[doc = example!(r#"assert_eq!(Method::default(), Method::named("adaptive")?);"#)]
#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub(super) model: methods::Model,
    /// The keys that were set, so that one with no effect can be pointed out.
    pub(super) stated: Vec<&'static str>,
}

impl Default for Method {
    fn default() -> Self {
        Self::of(methods::Method::of(methods::DEFAULT))
    }
}

impl Method {
    fn of(method: methods::Method) -> Self {
        Self { model: methods::Model::new(method), stated: Vec::new() }
    }

    /// Returns plain historical simulation, which replays the window's returns as they were.
    #[doc = example!(
        "let risk = Model::new(Method::historical()).risk(&prices, &portfolio, level)?;"
        "assert_eq!(risk.var().round(), 100.0); // The worst of four returns was −10%."
    )]
    pub fn historical() -> Self {
        Self::of(methods::Method::Historical(Historical::default()))
    }

    /// Returns the normal method of RiskMetrics, whose variance decays by `lambda` each period.
    ///
    /// # Errors
    ///
    /// It refuses a decay below 0.5 or above 1.
    #[doc = example!("assert!(Method::ewma(0.94).is_ok() && Method::ewma(94.0).is_err());")]
    pub fn ewma(lambda: f64) -> Result<Self, Error> {
        Self::of(methods::Method::Ewma(Ewma::default())).with(LAMBDA.key, lambda)
    }

    /// Returns any method by the id that `tailgauge var --help` lists, such as `filtered` or `student-t`.
    ///
    /// # Errors
    ///
    /// It refuses an id that no method has.
    #[doc = example!(r#"assert_eq!(Method::named("historical")?, Method::historical());"#)]
    pub fn named(id: &str) -> Result<Self, Error> {
        methods::find(id).map(|entry| Self::of(methods::Method::of(entry))).map_err(Error)
    }

    /// Changes one of the method's settings or conventions, by the key and the value that `--set` takes.
    ///
    /// # Errors
    ///
    /// It refuses a key that this method does not have, and a value outside the setting's range.
    #[doc = example!(
        r#"assert!(Method::named("student-t")?.with("dof", 5)?.with("basis", "log").is_ok());"#
        r#"assert!(Method::historical().with("dof", 5).is_err());"#
    )]
    pub fn with(mut self, key: &str, value: impl ToString) -> Result<Self, Error> {
        let entry = self.model.method.entry();
        let keys = || entry.all_settings().map(|setting| setting.key);
        let unknown =
            || basics::Error::setting(format!("{} has no setting \"{key}\".", entry.id)).suggesting(key, keys());
        let key = keys().find(|own| *own == key).ok_or_else(|| Error(unknown()))?;
        self.model.set(key, &value.to_string()).map_err(Error)?;
        self.stated.push(key);
        Ok(self)
    }
}
