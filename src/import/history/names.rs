//! Names for series.

use std::collections::HashMap;

/// The names in use. Holdings are matched whatever the letter case, so names must differ in more than that.
#[derive(Default)]
pub struct Names {
    /// How often each name has been asked for, in lower case.
    uses: HashMap<String, usize>,
}

impl Names {
    /// Returns the name itself the first time, then with a number.
    pub fn unique(&mut self, name: &str) -> String {
        let uses = self.uses.entry(name.to_lowercase()).or_default();
        *uses += 1;
        match *uses {
            1 => name.to_owned(),
            count => self.unique(&format!("{name} ({count})")),
        }
    }
}

/// Returns a file's name without its folders and extensions.
pub fn stem(name: &str) -> &str {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let name = name.strip_suffix(".gz").unwrap_or(name);
    name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty()).unwrap_or(if name.is_empty() {
        "Series"
    } else {
        name
    })
}
