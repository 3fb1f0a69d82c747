//! Local search for the events: add, split and drop them while that pays.
//!
//! In real data the shape is never exact, so the misfit under a strong event is far above the noise,
//! and one more event there always gains more than the noise's price. So it must also explain a fair
//! share of what stands nearby.

use std::f64::consts::PI;

use super::propose::{FIRST_TAIL, Templates, splits};
use super::pulse::{PLACE, PLAIN, STRETCH, TAIL, TURNED, Unknowns, Wave};
use super::refine::{Care, Fit};
use super::sheet::Sheet;
use crate::problem::watch::Watch;

/// The fair share of each neighbour's energy, and the spreads over which that falls by e: for a
/// shape that is rigid but for its phase, and for one that can follow a change in width or tail.
const RIGID: [f64; 2] = [0.2, 3.0];
const PLIANT: [f64; 2] = [0.01, 2.0];
/// The variances that a front must gain over a tail.
const FRONT: f64 = 2.0;
/// Events within so many spreads are reseated together.
const CLOSE: f64 = 4.0;
/// An event changes the offers within so many of its spreads.
const WINDOW: f64 = 5.0;
/// A place is tried if it offers this share of the price with all else held.
const PROMISING: f64 = 0.3;

pub(super) struct Search<'a> {
    pub sheet: Sheet<'a>,
    /// The least that an event must gain.
    pub price: f64,
    /// The search ends once it has more events than this.
    pub most: usize,
    templates: Templates,
    /// The signal is searched in tiles of so many samples.
    tile: usize,
    /// The best offer of each tile and its place. `None` if it has changed, and 0 if it was tried.
    offers: Vec<Option<(f64, f64)>>,
    watch: &'a Watch<'a>,
}

impl<'a> Search<'a> {
    pub fn new(sheet: Sheet<'a>, price: f64, watch: &'a Watch) -> Self {
        let tile = (2.0 * sheet.pulse.duration).ceil() as usize;
        let offers = vec![None; sheet.residual.len().div_ceil(tile)];
        Self {
            templates: Templates::new(&sheet),
            sheet,
            price,
            most: usize::MAX,
            tile,
            offers,
            watch,
        }
    }

    /// The misfit, plus the price of each event.
    pub fn cost(&self) -> f64 {
        self.sheet.misfit() + self.price * self.sheet.len() as f64
    }

    /// Whether the time is up, or there are too many events.
    pub fn is_over(&self) -> bool {
        self.sheet.len() > self.most || self.watch.is_over()
    }

    /// Has every tile looked at again.
    pub fn forget(&mut self) {
        self.offers.fill(None);
    }

    /// Tries the tiles whose offers are within a `ratio` of the best, the best first, so that strong
    /// events are placed before weak ones can take the blame for them. Returns whether there was any.
    pub fn grow(&mut self, ratio: f64) -> bool {
        let watch = self.watch;
        let tiles = (0..self.offers.len()).take_while(|_| !watch.is_over());
        let mut tiles = Vec::from_iter(tiles.map(|tile| (self.offer(tile).0, tile)));
        let level = tiles.iter().fold(PROMISING * self.price, |most, it| most.max(it.0 / ratio));
        tiles.retain(|it| it.0 > level);
        tiles.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, tile) in &tiles {
            if self.is_over() {
                break;
            }
            let (gain, place) = self.offer(tile);
            if gain > level && !self.add_near(place) {
                self.offers[tile] = Some((0.0, place));
            }
        }
        !tiles.is_empty() && !self.is_over()
    }

    /// Tries to split each event, which the residual may give little sign of.
    pub fn split(&mut self) {
        for event in &self.sheet.events() {
            if self.is_over() {
                break;
            }
            self.add_near(event[PLACE]);
        }
    }

    /// Drops the events that do not pay, the weakest first.
    pub fn prune(&mut self) {
        let mut events = self.sheet.events();
        events.sort_by(|a, b| size(a).total_cmp(&size(b)));
        let (pulse, least) = (self.sheet.pulse, self.sheet.trace.min_magnitude());
        for event in &events {
            if self.is_over() {
                break;
            }
            let group = self.sheet.take_group(event[PLACE], pulse.spread(event));
            let Some((suspect, others)) = group.split_first() else { continue };
            let (with, without) =
                (self.fit_either_way(group.clone()), self.fit_either_way(others.to_vec()));
            let pays =
                with.gain - without.gain > self.price_beside(&without.events, suspect[PLACE]);
            let stays = pays && size(&with.events[0]) >= least * pulse.scale;
            self.put_back(if stays { &with } else { &without }, !stays);
        }
    }

    /// Lets each event of an oscillating pulse leave the cycle that it sits on. It may move by half a
    /// period, or go while its neighbour does. Or it and one or two neighbours become the best pair.
    pub fn reseat(&mut self) {
        let pulse = self.sheet.pulse;
        for event in &self.sheet.events() {
            if pulse.vary.phase || !self.sheet.trace.oscillates() || self.is_over() {
                break;
            }
            let group = self.sheet.take_group(event[PLACE], pulse.spread(event));
            let hop = |gone: usize, side: f64| {
                let mut moved = group[gone..].to_vec();
                let first = moved.first_mut()?;
                first[PLACE] += side * PI * pulse.grain * first[STRETCH].exp();
                first[PLAIN] = -first[PLAIN];
                Some(moved)
            };
            let is_close =
                |it: &&Unknowns| (it[PLACE] - event[PLACE]).abs() < CLOSE * pulse.spread(event);
            let close = group.iter().take_while(is_close).count().min(3);
            let pairs =
                (1..close).flat_map(|gone| splits(&self.sheet, &group[gone..], event[PLACE]));
            let hops = (0..close.min(2)).flat_map(|gone| [hop(gone, -1.0), hop(gone, 1.0)]);
            let starts = hops.flatten().chain(pairs);
            let worth = |fit: &Fit| fit.gain - self.price * fit.events.len() as f64;
            let former = self.fit(group.clone());
            let best =
                starts.map(|start| self.fit(start)).max_by(|a, b| worth(a).total_cmp(&worth(b)));
            let best = best.filter(|best| worth(best) > worth(&former) + self.sheet.variance);
            self.put_back(best.as_ref().unwrap_or(&former), best.is_some());
        }
    }

    /// Drops all but so many events, which have the most energy.
    pub fn keep_strongest(&mut self, most: usize) {
        let events = self.sheet.events().into_iter().map(|it| (self.sheet.sum(&[it]).energy(), it));
        let mut events = Vec::from_iter(events);
        events.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, event) in events.iter().skip(most) {
            let mut group = self.sheet.take_group(event[PLACE], 0.0);
            group.retain(|other| other != event);
            self.sheet.insert(&group);
        }
    }

    /// Refits each event with its neighbours. Returns by how much the misfit fell.
    pub fn polish(&mut self) -> f64 {
        let former = self.sheet.misfit();
        for event in &self.sheet.events() {
            if self.is_over() {
                break;
            }
            let group = self.sheet.take_group(event[PLACE], self.sheet.pulse.spread(event));
            self.put_back(&Fit::of(&self.sheet, group).refined(&self.sheet, Care::FINE), false);
        }
        former - self.sheet.misfit()
    }

    fn offer(&mut self, tile: usize) -> (f64, f64) {
        *self.offers[tile].get_or_insert_with(|| {
            let places = tile * self.tile..self.sheet.residual.len().min((tile + 1) * self.tile);
            let (gain, event) = self.templates.best(&self.sheet, places, &Wave::default());
            (gain, event[PLACE])
        })
    }

    fn fit(&self, events: Vec<Unknowns>) -> Fit {
        Fit::of(&self.sheet, events).refined(&self.sheet, Care::ROUGH)
    }

    /// The same, or a better fit in which the first event's tail is on its other side. The two sides
    /// meet at no tail, which is a stationary point.
    fn fit_either_way(&self, events: Vec<Unknowns>) -> Fit {
        let fit = self.fit(events);
        let (mut turned, pulse) = (fit.events.clone(), self.sheet.pulse);
        let Some(first) = turned.first_mut().filter(|_| pulse.vary.tail) else { return fit };
        first[TAIL] = -first[TAIL].signum() * FIRST_TAIL * pulse.duration * first[STRETCH].exp();
        // A tail is the rule, so a front must gain more than noise would.
        let handicap = -first[TAIL].signum() * FRONT * self.sheet.variance;
        Some(self.fit(turned)).filter(|it| it.gain > fit.gain + handicap).unwrap_or(fit)
    }

    /// Adds an event near a `place`, if that pays.
    fn add_near(&mut self, place: f64) -> bool {
        let (duration, group) =
            (self.sheet.pulse.duration, self.sheet.take_group(place, self.sheet.pulse.duration));
        let former = self.fit_either_way(group);
        let (price, mut best) = (self.price_beside(&former.events, place), None::<Fit>);
        let (gain, new) =
            self.templates.best(&self.sheet, self.sheet.around(place, 0.5 * duration), &former.sum);
        // No event can gain more than the misfit that is there.
        let spread =
            former.events.first().map_or(duration, |it| self.sheet.pulse.spread(it).max(duration));
        if gain.max(self.sheet.left(self.sheet.around(place, WINDOW * spread), &former.sum).0)
            > price
        {
            let mut starts = splits(&self.sheet, &former.events, place);
            starts.extend((gain > 0.0).then(|| [&former.events[..], &[new]].concat()));
            let fits = starts.into_iter().map(|start| self.fit(start));
            best = fits
                .max_by(|a, b| a.gain.total_cmp(&b.gain))
                .filter(|it| it.gain > former.gain + price);
        }
        self.put_back(best.as_ref().unwrap_or(&former), best.is_some());
        best.is_some()
    }

    /// What one more event must gain at `place`, beside a `group` that is out of the sheet.
    fn price_beside(&self, group: &[Unknowns], place: f64) -> f64 {
        let (sheet, pulse) = (&self.sheet, self.sheet.pulse);
        let [share, reach] = if pulse.is_pliant() { PLIANT } else { RIGID };
        let others = sheet.nearest(place).into_iter().map(|it| it.1).chain(group.iter().copied());
        let nearby = others.filter(|_| !sheet.is_exact).map(|it| {
            let distance = (it[PLACE] - place).abs() / (reach * pulse.spread(&it));
            0.5 * pulse.wave(&it).energy() * (-distance).exp()
        });
        self.price + share * nearby.sum::<f64>()
    }

    fn put_back(&mut self, fit: &Fit, has_changed: bool) {
        self.sheet.insert(&fit.events);
        for event in fit.events.iter().filter(|_| has_changed) {
            let rows = self.sheet.around(event[PLACE], WINDOW * self.sheet.pulse.spread(event));
            self.offers[rows.start / self.tile..rows.end.div_ceil(self.tile)].fill(None);
        }
    }
}

fn size(event: &Unknowns) -> f64 {
    event[PLAIN].hypot(event[TURNED])
}
