//! The page's views by name.

use tailgauge::internal::Inputs;
use tailgauge::internal::View;

/// Each view with its id in links, its name and its question.
pub const TABS: [(View, &str, &str, &str); 8] = [
    (View::Risk, "risk", "Risk", "How much can I lose?"),
    (View::Compare, "compare", "Compare", "Does the method matter?"),
    (View::Backtest, "backtest", "Backtest", "Would it have worked?"),
    (View::Portfolio, "portfolio", "Portfolio", "Where does the risk come from?"),
    (View::Stress, "stress", "Stress", "What if it goes badly?"),
    (View::Diagnostics, "diagnostics", "Diagnostics", "Do the assumptions hold?"),
    (View::Data, "data", "Data", "What was read?"),
    (View::Learn, "learn", "Learn", "How does it work?"),
];

pub fn tab(view: View) -> (View, &'static str, &'static str, &'static str) {
    TABS.into_iter().find(|tab| tab.0 == view).unwrap_or(TABS[0])
}

/// In a link of version 1, `portfolio` with a shock or a replay meant those, and now leads to the Stress tab.
/// So a link that does mean the Portfolio tab of such an analysis calls it this.
const PORTFOLIO_ITSELF: &str = "sources";

pub fn has_stress_test(inputs: &Inputs) -> bool {
    inputs.settings.keys().any(|key| key.starts_with("shock.") || key.starts_with("replay-"))
}

pub fn id_in_links(view: View, inputs: &Inputs) -> &'static str {
    if view == View::Portfolio && has_stress_test(inputs) { PORTFOLIO_ITSELF } else { tab(view).1 }
}

pub fn view_named(id: &str) -> Option<View> {
    let id = if id == PORTFOLIO_ITSELF { tab(View::Portfolio).1 } else { id };
    TABS.into_iter().find(|tab| tab.1 == id).map(|tab| tab.0)
}
