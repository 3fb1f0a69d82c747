//! Starts for one more event: where the residual is most like the pulse, or by splitting one in two.

use std::ops::Range;

use super::pulse::{PLACE, PLAIN, STRETCH, TAIL, TURNED, Unknowns, Wave};
use super::refine::limits;
use super::sheet::Sheet;

/// The stretches at which the residual is searched, if the width varies.
const STRETCHES: [f64; 3] = [1.0, 0.4, 3.0];
/// A new event's tail is this share of its duration.
pub(super) const FIRST_TAIL: f64 = 0.5;
/// A pair is sought within so many spreads of the event that it replaces, among at most so many
/// places. So many of the best are refined.
const PAIR_REACH: f64 = 3.5;
const PAIR_PLACES: f64 = 64.0;
const PAIRS: usize = 3;
/// Two places that correlate by more than this make no pair.
const ALIKE: f64 = 0.98;

/// The pulse at a few widths, to be slid along the residual.
pub(super) struct Templates(Vec<Template>);

struct Template {
    /// At the place 0, with a plain weight of 1.
    event: Unknowns,
    /// The plain wave, and the turned one if the phase varies, each with its energy.
    waves: Vec<(Wave, f64)>,
    /// The samples from one place to the next that is worth trying.
    stride: usize,
}

/// An event that gains so much, with the others held.
pub(super) type Offer = (f64, Unknowns);

impl Templates {
    pub fn new(sheet: &Sheet) -> Self {
        let (pulse, vary) = (sheet.pulse, sheet.pulse.vary);
        let template = |&stretch: &f64| {
            let tail = if vary.tail { FIRST_TAIL * pulse.duration * stretch } else { 0.0 };
            let event = [0.0, 1.0, 0.0, stretch.ln(), tail];
            let parts = [event, [0.0, 0.0, 1.0, stretch.ln(), tail]];
            let waves = parts[..1 + usize::from(vary.phase)].iter().map(|it| pulse.wave(it));
            let waves = waves.map(|wave| (wave.clone(), wave.energy())).collect();
            Template { event, waves, stride: (0.25 * pulse.grain * stretch).max(1.0) as usize }
        };
        Self(
            STRETCHES[..if vary.width { STRETCHES.len() } else { 1 }]
                .iter()
                .map(template)
                .collect(),
        )
    }

    /// The best offer among some `places`, once a `wave` is taken off the residual too.
    pub fn best(&self, sheet: &Sheet, places: Range<usize>, wave: &Wave) -> Offer {
        let mut best = (0.0, [0.0; 5]);
        for template in &self.0 {
            for place in places.clone().step_by(template.stride) {
                let (mut gain, mut event) = (0.0, template.event);
                event[PLACE] = place as f64;
                for (which, (own, energy)) in (PLAIN..).zip(&template.waves) {
                    let pull = own.dot(-(place as isize), &sheet.residual)
                        - own.dot(wave.first - place as isize, &wave.values);
                    let [lower, upper] = limits(sheet, &event, which);
                    event[which] = (pull / energy).max(lower).min(upper);
                    gain += event[which] * (pull - 0.5 * energy * event[which]);
                }
                best = if gain > best.0 { (gain, event) } else { best };
            }
        }
        best
    }
}

/// Ways to put two events in place of the one of these `events` that is nearest to `place`.
pub(super) fn splits(sheet: &Sheet, events: &[Unknowns], place: f64) -> Vec<Vec<Unknowns>> {
    let (pulse, mut others) = (sheet.pulse, events.to_vec());
    others.sort_by(|a, b| (b[PLACE] - place).abs().total_cmp(&(a[PLACE] - place).abs()));
    let is_near = |it: &Unknowns| (it[PLACE] - place).abs() <= PAIR_REACH * pulse.spread(it);
    let Some(whole) = others.pop().filter(is_near) else { return Vec::new() };
    let halves = [-1.0, 1.0].map(|side| {
        let mut half = whole;
        half[PLACE] += side * 0.8 * pulse.spread(&whole);
        half[STRETCH] -= if pulse.vary.width { 0.35 } else { 0.0 };
        half[TAIL] *= 0.5;
        // Their weights are then the first step's to find, before either moves.
        (half[PLAIN], half[TURNED]) = (0.0, 0.0);
        half
    });
    let pairs =
        if pulse.vary.phase { Vec::new() } else { pairs(sheet, &whole, &sheet.sum(&others)) };
    let halves = (pairs.is_empty() || pulse.vary.width).then_some(halves);
    pairs.into_iter().chain(halves).map(|pair| [&others[..], &pair].concat()).collect()
}

/// The best pairs of events like `whole` on a grid around it, once the `others` are taken off. An
/// oscillating pulse has many local optima, half a period apart.
fn pairs(sheet: &Sheet, whole: &Unknowns, others: &Wave) -> Vec<[Unknowns; 2]> {
    let (pulse, reach) = (sheet.pulse, PAIR_REACH * sheet.pulse.spread(whole));
    let step = (0.4 * pulse.grain * whole[STRETCH].exp()).max(2.0 * reach / PAIR_PLACES);
    let atoms = Vec::from_iter((0..=(2.0 * reach / step) as usize).map(|at| {
        let event =
            [whole[PLACE] - reach + step * at as f64, 1.0, 0.0, whole[STRETCH], whole[TAIL]];
        let wave = sheet.sum(&[event]);
        let (pull, norm) = (wave.dot(0, &sheet.residual), wave.energy().sqrt());
        ((pull - wave.dot(others.first, &others.values)) / norm, norm, wave, event)
    }));
    let mut found = Vec::new();
    for (at, first) in atoms.iter().enumerate() {
        for (other, second) in atoms.iter().enumerate().skip(at + 1) {
            let alike = first.2.dot(second.2.first, &second.2.values) / first.1 / second.1;
            let weight = |own: f64, other: f64| (own - alike * other) / (1.0 - alike * alike);
            let (mut pair, weights) =
                ([first.3, second.3], [weight(first.0, second.0), weight(second.0, first.0)]);
            (pair[0][PLAIN], pair[1][PLAIN]) = (weights[0] / first.1, weights[1] / second.1);
            let is_allowed = |it: &Unknowns| {
                let [lower, upper] = limits(sheet, it, PLAIN);
                (lower..=upper).contains(&it[PLAIN])
            };
            if alike.abs() < ALIKE && pair.iter().all(is_allowed) {
                found.push((weights[0] * first.0 + weights[1] * second.0, [at, other], pair));
            }
        }
    }
    let mut best = Vec::new();
    while let Some(&(_, places, pair)) = found.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        best.push(pair);
        let is_apart = |it: [usize; 2]| (0..2).any(|at| it[at].abs_diff(places[at]) > 3);
        found.retain(|it| best.len() < PAIRS && is_apart(it.1));
    }
    best
}
