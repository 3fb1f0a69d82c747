//! From a certificate to the floor of a node, and to the terms that it decides.

use l0_core::proof::Floor;

use super::frame::{Frame, Query};
use crate::perspective::Certificate;

/// In units of the sum of squares.
#[derive(Default)]
pub(super) struct Tally {
    pub floor: Floor,
    /// How far that is from pruning.
    pub lack: f64,
    /// Each free term's gain above its price, descending.
    surpluses: Vec<(f64, usize)>,
    /// The forced terms, and then those whose surpluses count.
    counted: Vec<usize>,
    /// The least surplus that counts, or 0 if a slot is left over; and the largest that does not.
    last_counted: f64,
    first_uncounted: f64,
}

impl Tally {
    /// The certificate's first gains are those of `terms`. Taking the largest that there is room
    /// for is the best choice, since slots and limits per group make a matroid.
    pub fn count(&mut self, frame: &Frame, query: &Query, terms: &[usize], proof: &Certificate) {
        self.surpluses.clear();
        let gains = terms.iter().zip(&proof.gains);
        self.surpluses.extend(gains.map(|(&term, gain)| (gain - frame.price(term, query), term)));
        self.surpluses.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.counted.clear();
        self.counted.extend_from_slice(query.forced);
        let (mut fall, mut slots) = (0.0, query.slots);
        (self.last_counted, self.first_uncounted) = (0.0, 0.0);
        for &(surplus, term) in self.surpluses.iter().take_while(|it| it.0 > 0.0) {
            if slots > 0 && frame.view.has_room(term, &self.counted) {
                self.counted.push(term);
                (fall, slots) = (fall + surplus, slots - 1);
                self.last_counted = if slots == 0 { surplus } else { 0.0 };
            } else {
                self.first_uncounted = self.first_uncounted.max(surplus);
                if slots == 0 {
                    break;
                }
            }
        }
        self.floor = proof.base.plus(-fall);
        self.lack = query.cutoff / frame.weight - self.floor.value();
    }

    /// The terms that no wanted solution uses: each would take the place of a counted one.
    pub fn useless(&self) -> impl Iterator<Item = usize> {
        let ceiling = self.last_counted - self.lack;
        self.surpluses.iter().rev().take_while(move |it| it.0 < ceiling).map(|it| it.1)
    }

    /// A term that every wanted solution uses: without it, an uncounted one would take its place.
    pub fn needed(&self) -> Option<usize> {
        let &(surplus, term) = self.surpluses.first()?;
        (surplus > self.first_uncounted + self.lack).then_some(term)
    }
}
