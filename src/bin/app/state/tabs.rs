//! The page's views by name.

use tailgauge::internal::{Inputs, View};

#[derive(Clone, Copy)]
pub struct Tab {
    pub view: View,
    /// Links and embed messages call the tab this.
    pub id: &'static str,
    pub name: &'static str,
    pub question: &'static str,
}

pub const TABS: [Tab; 8] = [
    Tab { view: View::Risk, id: "risk", name: "Risk", question: "How much can I lose?" },
    Tab { view: View::Compare, id: "compare", name: "Compare", question: "Does the method matter?" },
    Tab { view: View::Backtest, id: "backtest", name: "Backtest", question: "Would it have worked?" },
    Tab { view: View::Portfolio, id: "portfolio", name: "Portfolio", question: "Where does the risk come from?" },
    Tab { view: View::Stress, id: "stress", name: "Stress", question: "What if it goes badly?" },
    Tab { view: View::Diagnostics, id: "diagnostics", name: "Diagnostics", question: "Do the assumptions hold?" },
    Tab { view: View::Data, id: "data", name: "Data", question: "What was read?" },
    Tab { view: View::Learn, id: "learn", name: "Learn", question: "How does it work?" },
];

pub fn tab(view: View) -> Tab {
    TABS.into_iter().find(|tab| tab.view == view).unwrap_or(TABS[0])
}

/// In a link of version 1, `portfolio` with a shock or a replay meant those, and now leads to the Stress tab.
/// So a link that does mean the Portfolio tab of such an analysis calls it this.
const PORTFOLIO_ITSELF: &str = "sources";

pub fn has_stress_test(inputs: &Inputs) -> bool {
    inputs.settings.keys().any(|key| key.starts_with("shock.") || key.starts_with("replay-"))
}

pub fn id_in_links(view: View, inputs: &Inputs) -> &'static str {
    if view == View::Portfolio && has_stress_test(inputs) { PORTFOLIO_ITSELF } else { tab(view).id }
}

pub fn view_named(id: &str) -> Option<View> {
    let id = if id == PORTFOLIO_ITSELF { tab(View::Portfolio).id } else { id };
    TABS.into_iter().find(|tab| tab.id == id).map(|tab| tab.view)
}
