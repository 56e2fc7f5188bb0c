//! The page's views by name.

use tailgauge::internal::View;

/// Each view with its id in links, its name and its question.
pub const TABS: [(View, &str, &str, &str); 7] = [
    (View::Risk, "risk", "Risk", "How much can I lose?"),
    (View::Compare, "compare", "Compare", "Does the method matter?"),
    (View::Backtest, "backtest", "Backtest", "Would it have worked?"),
    (View::Portfolio, "portfolio", "Portfolio", "Where does the risk come from?"),
    (View::Diagnostics, "diagnostics", "Diagnostics", "Do the assumptions hold?"),
    (View::Data, "data", "Data", "What was read?"),
    (View::Learn, "learn", "Learn", "How does it work?"),
];

pub fn tab(view: View) -> (View, &'static str, &'static str, &'static str) {
    TABS.into_iter().find(|tab| tab.0 == view).unwrap_or(TABS[0])
}

pub fn view_named(id: &str) -> Option<View> {
    TABS.into_iter().find(|tab| tab.1 == id).map(|tab| tab.0)
}
