//! Plain text in its tones.

use leptos::prelude::*;
use tailgauge::internal::Tone;

pub fn paragraph(class: &str, text: &str) -> AnyView {
    view! { <p class=class.to_owned()>{text.to_owned()}</p> }.into_any()
}

/// Shows text that explains itself on hover, focus and touch.
pub fn hinted(text: &str, hint: Option<&str>) -> AnyView {
    let Some(hint) = hint else { return text.to_owned().into_any() };
    // An attribute is removed and set again at each update, and removing this one forces a layout.
    view! { <span class="hinted" prop:tabIndex=0 aria-description=hint.to_owned()>{text.to_owned()}</span> }.into_any()
}

pub fn tone_class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "",
        Tone::Muted => "muted",
        Tone::Strong => "strong",
        Tone::Good => "good",
        Tone::Warning => "warning",
        Tone::Bad => "bad",
    }
}
