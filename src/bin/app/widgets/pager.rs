//! Long lists, a page at a time.

use std::ops::Range;

use leptos::prelude::*;
use tailgauge::internal::format;

use super::button::Button;

/// A pager knows which part of a long list is shown.
#[derive(Clone, Copy)]
pub struct Pager {
    page: RwSignal<usize>,
    /// These are the lengths of the list and of a page.
    lengths: Memo<(usize, usize)>,
}

impl Pager {
    pub fn new(lengths: impl Fn() -> (usize, usize) + Send + Sync + 'static) -> Self {
        let lengths: Box<dyn Fn() -> (usize, usize) + Send + Sync> = Box::new(lengths);
        Self { page: RwSignal::new(0), lengths: Memo::new(move |_| lengths()) }
    }

    fn last_page(self) -> usize {
        let (count, size) = self.lengths.get();
        count.saturating_sub(1) / size
    }

    pub fn range(self) -> Range<usize> {
        let (count, size) = self.lengths.get();
        let first = self.page.get().min(self.last_page()) * size;
        first..count.min(first + size)
    }

    pub fn turn_to_end(self) {
        self.page.set(usize::MAX);
    }
}

#[component]
pub fn PageButtons(pager: Pager) -> impl IntoView {
    let turn =
        move |step| pager.page.set(untrack(|| pager.page.get().min(pager.last_page())).saturating_add_signed(step));
    let place = move || {
        let range = pager.range();
        let [first, last, count] = [range.start + 1, range.end, pager.lengths.get().0].map(format::count);
        format!("{first}–{last} of {count}")
    };
    view! {
        <span class="pager" hidden=move || pager.last_page() == 0>
            <Button class="quiet" label="«" name="First page" press=move || pager.page.set(0) />
            <Button class="quiet" label="‹" name="Previous page" press=move || turn(-1) />
            <span aria-live="polite">{place}</span>
            <Button class="quiet" label="›" name="Next page" press=move || turn(1) />
            <Button class="quiet" label="»" name="Last page" press=move || pager.turn_to_end() />
        </span>
    }
}
