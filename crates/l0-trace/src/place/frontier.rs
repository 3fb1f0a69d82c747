//! The least misfit found at each number of spikes, explored by varying the price.

use std::collections::BTreeMap;

use super::descent::{Descent, best_addition};
use super::refit;
use super::train::Train;
use crate::problem::scaled::slack;
use crate::problem::watch::Watch;

/// The most prices tried between two points.
const MOST_REFINEMENTS: usize = 24;

struct Fit {
    misfit: f64,
    spikes: Vec<(usize, f64)>,
}

pub(crate) struct Frontier<'a> {
    /// x = 0.
    empty: Train<'a>,
    points: BTreeMap<usize, Fit>,
    watch: &'a Watch<'a>,
}

/// A test of a number of spikes and a misfit, which once true stays true for better fits with more.
pub(crate) type Crossing<'a> = &'a dyn Fn(usize, f64) -> bool;

impl<'a> Frontier<'a> {
    pub fn new(start: &Train<'a>, watch: &'a Watch<'a>) -> Self {
        let empty = Train::new(start.model, start.region, &vec![0.0; start.x().len()]);
        let mut frontier = Self { empty: empty.clone(), points: BTreeMap::new(), watch };
        frontier.record(&empty);
        frontier.record(start);
        frontier
    }

    /// Keeps a train unless one with no more spikes fits as well, and forgets those that it beats.
    pub fn record(&mut self, train: &Train) {
        let (count, misfit) = (train.spikes(), train.misfit());
        if self.points.range(..=count).all(|(_, point)| misfit < point.misfit) {
            self.points.retain(|&other, point| other < count || point.misfit < misfit);
            let spikes = train.support().into_iter().map(|col| (col, train.x()[col])).collect();
            self.points.insert(count, Fit { misfit, spikes });
        }
    }

    /// The numbers of spikes of the last point before `crossing` holds, and of the first where it does.
    pub fn around(&self, crossing: Crossing) -> (Option<usize>, Option<usize>) {
        let side = |wanted: bool| {
            let points = self
                .points
                .iter()
                .filter(move |(count, point)| crossing(**count, point.misfit) == wanted);
            points.map(|(&count, _)| count)
        };
        (side(false).next_back(), side(true).next())
    }

    pub fn samples(&self) -> usize {
        self.empty.model.signal.len()
    }

    pub fn misfit(&self, count: usize) -> f64 {
        self.points[&count].misfit
    }

    pub fn train(&self, count: usize) -> Train<'a> {
        let mut x = self.empty.x().to_vec();
        self.points[&count].spikes.iter().for_each(|&(col, value)| x[col] = value);
        Train::new(self.empty.model, self.empty.region, &x)
    }

    /// The train of least cost at `price`.
    pub fn cheapest(&self, price: f64) -> Train<'a> {
        let cost = |count: &usize| self.misfit(*count) + price * *count as f64;
        self.train(
            self.points.keys().copied().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0),
        )
    }

    /// Explores until the points on either side of `crossing` are neighbours on the convex hull.
    /// Returns the price at which they tie, and a train that is good at it. If no price crosses,
    /// that is 0 and the best fit found.
    pub fn bracket(&mut self, crossing: Crossing) -> (f64, Train<'a>) {
        let mut train = self.descend_to(crossing);
        let mut price = 0.0;
        for _ in 0..MOST_REFINEMENTS {
            let (Some(sparse), Some(dense)) = self.around(crossing) else { break };
            price = (self.misfit(sparse) - self.misfit(dense)) / (dense - sparse) as f64;
            let tie = self.misfit(sparse) + price * sparse as f64;
            if self.watch.is_over() {
                break;
            }
            train = self.train(sparse);
            Descent::new(&train, price, self.watch).hasty().run(&mut train);
            self.record(&train);
            if train.cost(price) >= tie - slack(train.model.energy, tie, 0.0) {
                break;
            }
        }
        (price, train)
    }

    /// Lowers the price until `crossing` holds or no price is left.
    fn descend_to(&mut self, crossing: Crossing) -> Train<'a> {
        let mut train = self.train(self.around(crossing).0.unwrap_or(0));
        let mut price = best_addition(&train);
        while self.around(crossing).1.is_none() && !self.watch.is_over() {
            let is_crowded = 2 * train.spikes() > train.x().len();
            if is_crowded || price <= slack(train.model.energy, 0.0, 0.0) {
                refit::every_column(&mut train, self.watch);
                self.record(&train);
                break;
            }
            price /= 4.0;
            Descent::new(&train, price, self.watch).hasty().run(&mut train);
            self.record(&train);
        }
        train
    }

    /// Adds spikes one at a time to the last point before `crossing`, until that holds. This
    /// reaches the points that no price selects.
    pub fn fill(&mut self, crossing: Crossing) {
        let (Some(sparse), Some(dense)) = self.around(crossing) else { return };
        let mut train = self.train(sparse);
        for budget in sparse + 1..dense {
            if self.watch.is_over() {
                break;
            }
            Descent::new(&train, 0.0, self.watch).within(budget).grow(&mut train);
            if crossing(train.spikes(), train.misfit()) {
                break;
            }
        }
        Descent::new(&train, 0.0, self.watch).within(train.spikes()).run(&mut train);
        self.record(&train);
    }
}
