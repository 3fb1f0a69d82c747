//! Better spikes that the search came across, tried on the whole trace.

use std::ops::Range;

use super::rows::Rows;
use super::section::{Guide, Section};
use crate::place::descent::Descent;
use crate::place::refit;
use crate::place::train::Train;
use crate::problem::scaled::slack;
use crate::problem::watch::Watch;

/// Gains that add up to less than this share of the tolerance are not worth a change.
const LEAST_GAIN: f64 = 1e-3;

/// Follows the best route from the first row, and takes each part of it that beats the train.
/// Returns whether any did.
pub(crate) fn adopt(
    train: &mut Train,
    rows: &Rows,
    guide: &Guide,
    sections: &[Section],
    watch: &Watch,
) -> bool {
    let (model, price) = (train.model, rows.price);
    let margin =
        LEAST_GAIN * slack(model.energy, train.cost(price), 0.0) / (1.0 + train.spikes() as f64);
    let descent = Descent::new(train, price, watch).hasty();
    let (mut row, mut is_changed) = (0, false);
    for section in sections {
        while row < section.handover && !watch.is_over() {
            let (places, spikes) = detour(section, guide, row);
            row = places.end;
            let places = places.start.min(model.matrix.cols)..places.end.min(model.matrix.cols);
            if spikes.is_empty() && train.support_in(places.clone()).next().is_none() {
                continue;
            }
            is_changed |= train.attempt(price, margin, |train| {
                places.clone().for_each(|col| train.set(col, 0.0));
                refit::anew(train, &spikes, watch);
                let nearby = model.around(places.clone(), model.matrix.band());
                refit::columns(train, &Vec::from_iter(train.support_in(nearby)), watch);
                if !watch.is_hasty {
                    descent.improve(train, places.clone());
                }
            });
        }
    }
    if is_changed {
        refit::afresh(train, watch);
        Descent::new(train, price, watch).challenge_strongest(train);
    }
    is_changed
}

/// The places from `first` to where the best route next rests with the incumbent, and the route's
/// spikes there. No places if it is the incumbent's own.
fn detour(section: &Section, guide: &Guide, first: usize) -> (Range<usize>, Vec<usize>) {
    let (mut row, mut spikes) = (first, Vec::new());
    loop {
        if let Some(route) = section.tables.routes.get(&row) {
            spikes.extend(&route.spikes);
            row = route.end;
        } else if section.is_quiet_at(row) {
            row += 1;
        } else if row == first || guide.from(row).first() == Some(&row) && guide.rests_at(row) {
            let end = (row + 1..section.end).find(|&it| guide.rests_at(it)).unwrap_or(section.end);
            return if row == first { (end..end, spikes) } else { (first..row, spikes) };
        } else {
            return (first..row, spikes);
        }
        if row >= section.end || guide.rests_at(row) {
            return (first..row, spikes);
        }
    }
}
