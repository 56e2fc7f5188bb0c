//! Typed options: structs whose fields are parsed once from the settings that they declare.

use std::any::Any;

use super::{Date, Domain, Result, Setting, Settings, format};

/// A type that the text of a setting can be parsed into.
pub trait Value: Sized {
    /// Parses text that is empty or known to lie in `domain`.
    fn parse(text: &str, domain: Domain) -> Option<Self>;
}

impl Value for f64 {
    fn parse(text: &str, _: Domain) -> Option<Self> {
        format::typed_number(text)
    }
}

impl Value for usize {
    fn parse(text: &str, _: Domain) -> Option<Self> {
        format::typed_number(text).map(|number| number as Self)
    }
}

impl Value for u64 {
    fn parse(text: &str, _: Domain) -> Option<Self> {
        format::typed_number(text).map(|number| number as Self)
    }
}

/// A flag is a choice between two values, and is true for the second.
impl Value for bool {
    fn parse(text: &str, domain: Domain) -> Option<Self> {
        let Domain::Choice([_, (second, _)]) = domain else { return None };
        Some(text == *second)
    }
}

impl Value for Date {
    fn parse(text: &str, _: Domain) -> Option<Self> {
        Self::from_iso(text)
    }
}

impl Value for String {
    fn parse(text: &str, _: Domain) -> Option<Self> {
        Some(text.to_owned())
    }
}

/// An optional value is `None` where the setting is empty and has no default.
impl<T: Value> Value for Option<T> {
    fn parse(text: &str, domain: Domain) -> Option<Self> {
        if text.is_empty() { Some(None) } else { T::parse(text, domain).map(Some) }
    }
}

impl Setting {
    /// Parses `text` as a value of this setting. Empty text stands for the default.
    pub fn parse<T: Value>(&self, text: &str) -> Result<T> {
        let text = Some(text.trim()).filter(|text| !text.is_empty()).unwrap_or(self.default);
        self.check(text)?;
        T::parse(text, self.domain).ok_or_else(|| self.refusal(text))
    }

    /// Parses this setting's value among `settings`.
    pub fn read<T: Value>(&self, settings: &Settings) -> Result<T> {
        self.parse(self.text(settings))
    }
}

/// A struct with one field for each of its settings. The `options!` macro implements it.
pub trait Options: Default {
    /// The declarations of the fields, in their order.
    const SETTINGS: &'static [Setting];

    /// Parses `text` into the field that has this key. Any other key changes nothing.
    fn set(&mut self, key: &str, text: &str) -> Result<()>;

    /// Returns the field that has this key, for code that serves several kinds of options.
    fn field(&self, key: &str) -> Option<&dyn Any>;

    /// Parses every field from `settings`, and ignores the keys that are not its own.
    fn read(settings: &Settings) -> Result<Self> {
        let mut options = Self::default();
        for setting in Self::SETTINGS {
            options.set(setting.key, setting.text(settings))?;
        }
        Ok(options)
    }
}

/// Declares a struct of [`Options`]. Each field is written `name: Type = SETTING`.
macro_rules! options {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident { $($(#[$about:meta])* $field:ident: $type:ty = $setting:expr),+ $(,)? }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $visibility struct $name {
            $($(#[$about])* pub $field: $type,)+
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $setting.parse("").expect("a declared default fits its field"),)+ }
            }
        }

        impl $crate::basics::Options for $name {
            const SETTINGS: &'static [$crate::basics::Setting] = &[$($setting),+];

            fn set(&mut self, key: &str, text: &str) -> $crate::basics::Result<()> {
                $(if key == $setting.key {
                    self.$field = $setting.parse(text)?;
                })+
                Ok(())
            }

            fn field(&self, key: &str) -> Option<&dyn std::any::Any> {
                $(if key == $setting.key {
                    return Some(&self.$field);
                })+
                None
            }
        }
    };
}
pub(crate) use options;

/// Declares an enum of choices, each written `Variant = ("id", "Label")`. With `impl` in place of `enum`, it
/// gives ids and labels to an enum that exists. A choice is displayed and serialised as its id.
macro_rules! choices {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident { $($(#[$about:meta])* $variant:ident = $words:tt),+ $(,)? }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $visibility enum $name {
            $($(#[$about])* $variant,)+
        }
        $crate::basics::choices! { impl $name { $($variant = $words),+ } }
    };
    (impl $name:ident { $($variant:ident = ($id:literal, $label:literal)),+ $(,)? }) => {
        #[allow(dead_code, reason = "few choices need all of these")]
        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            pub const DOMAIN: $crate::basics::Domain = $crate::basics::Domain::Choice(&[$(($id, $label)),+]);

            pub const fn id(self) -> &'static str {
                match self { $(Self::$variant => $id),+ }
            }

            pub const fn label(self) -> &'static str {
                match self { $(Self::$variant => $label),+ }
            }

            pub fn from_id(id: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|choice| choice.id() == id)
            }
        }

        impl $crate::basics::Value for $name {
            fn parse(text: &str, _: $crate::basics::Domain) -> Option<Self> {
                Self::from_id(text)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(self.id())
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.id())
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                let id = <String as serde::Deserialize>::deserialize(deserializer)?;
                Self::from_id(&id).ok_or_else(|| serde::de::Error::unknown_variant(&id, &[$($id),+]))
            }
        }
    };
}
pub(crate) use choices;

#[cfg(test)]
mod tests {
    use super::*;

    const fn setting(key: &'static str, domain: Domain, default: &'static str) -> Setting {
        Setting { key, label: "", help: "", domain, default }
    }

    choices! { enum Tail { Thin = ("thin", "Thin"), Fat = ("fat", "Fat") } }

    options! {
        struct Trial {
            share: f64 = setting("share", Domain::Number(0.0, 1.0), "10%"),
            tail: Tail = setting("tail", Tail::DOMAIN, "fat"),
            is_shown: bool = setting("show", Domain::Choice(&[("no", "No"), ("yes", "Yes")]), "no"),
            from: Option<Date> = setting("from", Domain::Date, ""),
        }
    }

    fn read(pairs: &[(&str, &str)]) -> Result<Trial> {
        Trial::read(&pairs.iter().map(|(key, text)| ((*key).to_owned(), (*text).to_owned())).collect())
    }

    #[test]
    fn fields_take_what_is_set_or_else_their_defaults() {
        assert_eq!(read(&[("other", "1")]), Ok(Trial { share: 0.1, tail: Tail::Fat, is_shown: false, from: None }));
        let trial = read(&[("share", " 0.5 "), ("tail", "thin"), ("show", "yes"), ("from", "2024-01-02")]).unwrap();
        assert_eq!(trial, Trial { share: 0.5, tail: Tail::Thin, is_shown: true, from: Date::new(2024, 1, 2) });
        assert_eq!(postcard::from_bytes(&postcard::to_allocvec(&trial).unwrap()), Ok(trial));
    }

    #[test]
    fn a_value_outside_the_domain_is_refused() {
        let refusal = read(&[("tail", "long")]).unwrap_err().to_string();
        assert_eq!(refusal, "The setting tail cannot be \"long\". Use one of thin, fat.");
    }
}
