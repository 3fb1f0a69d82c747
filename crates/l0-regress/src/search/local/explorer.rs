//! The best model seen of each size, and the steps that pass good ones up and down.

use std::ops::Range;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::moves::{Moves, Trial};
use crate::prepare::blocks::Blocks;
use crate::search::ranking::leaderboard::Leaderboard;
use crate::search::scorer::Shape;
use crate::search::terms::fitter::Stop;

/// The share of the change that it predicts by which an inexact estimate is taken to be off.
const SLACK: f64 = 0.25;

/// The most toggles that one step tries: once it has a model to beat, and before.
const TRIES: [usize; 2] = [6, 40];

/// What has not been tried yet with the best model of a size. The cheaper comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Untried {
    Steps,
    Exchanges,
    Nothing,
}

pub(crate) struct Explorer<'a> {
    pub(super) blocks: &'a Blocks,
    pub(super) moves: Box<dyn Moves + 'a>,
    pub(super) leaderboard: &'a Leaderboard<'a>,
    /// False makes no moves, so that tests see what the trees find alone.
    is_on: bool,
    pub(super) random: ChaCha8Rng,
    /// By size.
    pub(super) best: Vec<Option<Trial>>,
    untried: Vec<Untried>,
    /// The least score of a size that may be selected, and its model.
    pub(super) champion: Option<(f64, Trial)>,
}

impl<'a> Explorer<'a> {
    pub fn new(moves: Box<dyn Moves + 'a>, leaderboard: &'a Leaderboard, is_on: bool) -> Self {
        let blocks = &leaderboard.design.blocks;
        let (sizes, random) = (blocks.list.len() + 1, ChaCha8Rng::seed_from_u64(0));
        let (best, untried) = (vec![None; sizes], vec![Untried::Nothing; sizes]);
        let mut new =
            Self { blocks, moves, leaderboard, is_on, random, best, untried, champion: None };
        if let Some(fit) = new.moves.fit(&Vec::from_iter(0..blocks.included), &|| false) {
            leaderboard.offer(fit.clone());
            new.record(&Trial::of(fit));
        }
        new
    }

    pub fn is_exact(&self) -> bool {
        self.moves.is_exact()
    }

    /// The size of the model with the best score so far.
    pub fn selected_size(&self) -> usize {
        self.champion.as_ref().map_or(self.blocks.included, |(_, trial)| trial.blocks.len())
    }

    pub(super) fn score(&self, objective: f64, blocks: usize, variables: usize) -> f64 {
        self.leaderboard.score(objective, Shape { blocks, variables })
    }

    fn objective(&self, size: usize) -> f64 {
        self.best[size].as_ref().map_or(f64::INFINITY, |trial| trial.objective)
    }

    fn record(&mut self, trial: &Trial) {
        let size = trial.blocks.len();
        let is_new = self.best[size].as_ref().is_none_or(|best| best.blocks != trial.blocks);
        if is_new && trial.objective < self.leaderboard.below(self.objective(size), 1e-9) {
            (self.best[size], self.untried[size]) = (Some(trial.clone()), Untried::Steps);
        }
        let score = self.score(trial.objective, size, trial.variables);
        let bar = self.champion.as_ref().map_or(f64::INFINITY, |champion| champion.0);
        if score < bar && self.leaderboard.allowed.contains(&size) {
            self.champion = Some((score, trial.clone()));
        }
    }

    pub(super) fn visit(&mut self, blocks: Vec<usize>, cutoff: f64, stop: Stop) -> Option<Trial> {
        let trial = self.moves.visit(blocks, cutoff, stop)?;
        self.record(&trial);
        (trial.objective < cutoff).then_some(trial)
    }

    /// The blocks that may join the model if it `grows`, and else those that may leave it.
    pub(super) fn movable(&self, from: &Trial, grows: bool) -> Vec<usize> {
        let (list, mut is_held) = (&self.blocks.list, vec![false; self.blocks.list.len()]);
        from.blocks.iter().for_each(|&block| is_held[block] = true);
        if !self.is_on {
            return Vec::new();
        } else if grows {
            let may_join =
                |&it: &usize| !is_held[it] && list[it].parents.iter().all(|&p| is_held[p]);
            return (0..list.len()).filter(may_join).collect();
        }
        from.blocks.iter().flat_map(|&it| &list[it].parents).for_each(|&it| is_held[it] = false);
        from.blocks[self.blocks.included..].iter().copied().filter(|&it| is_held[it]).collect()
    }

    /// The best toggle of one of `movable`, if it is below the `cutoff`.
    fn step(&mut self, from: &Trial, movable: &[usize], cutoff: f64, stop: Stop) -> Option<Trial> {
        let mut toggles = self.moves.toggles(from, movable, stop);
        toggles.sort_by(|a, b| a.objective.total_cmp(&b.objective));
        let (mut best, slack) = (None::<Trial>, if self.is_exact() { 0.0 } else { SLACK });
        for (tried, toggle) in toggles.into_iter().enumerate() {
            let bar = best.as_ref().map_or(cutoff, |best| best.objective);
            let hope = toggle.objective - slack * (toggle.objective - from.objective).abs();
            if hope >= bar || tried >= TRIES[usize::from(bar.is_infinite())] || stop() {
                break;
            }
            best = self.visit(from.toggled(&[toggle.block]), bar, stop).or(best);
        }
        best
    }

    /// Forward selection for as long as it `goes_on` from a size, and the blocks in the order that
    /// they entered.
    pub fn forward(&mut self, goes_on: impl Fn(&Self, usize) -> bool, stop: Stop) -> Vec<usize> {
        let (mut here, mut order) = (self.best[self.blocks.included].clone(), Vec::new());
        while let Some(from) = here.filter(|it| goes_on(self, it.blocks.len())) {
            here = self.step(&from, &self.movable(&from, true), f64::INFINITY, stop);
            order.extend(here.iter().flat_map(|it| &it.blocks).find(|&&it| !from.holds(it)));
        }
        order
    }

    /// Backward elimination, from as many blocks as make a model or else from the largest one seen.
    pub fn backward(&mut self, from_all: bool, stop: Stop) {
        let mut here = self.best.iter().flatten().next_back().cloned();
        if from_all {
            let all = Vec::from_iter(0..self.blocks.list.len());
            here = self.visit(all, f64::INFINITY, stop).or_else(|| {
                self.forward(|_, _| true, stop);
                self.best.iter().flatten().next_back().cloned()
            });
        }
        while let Some(from) = here {
            here = self.step(&from, &self.movable(&from, false), f64::INFINITY, stop);
        }
    }

    /// Looks for an exchange of one block that lowers the objective.
    fn exchange(&mut self, from: &Trial, stop: Stop) {
        if let Some(pair) = self.moves.best_exchange(from, stop) {
            return drop(self.visit(from.toggled(&pair), from.objective, stop));
        }
        let (mut from, members) = (from.clone(), self.movable(from, false));
        for old in members.into_iter().take_while(|_| !stop()) {
            let may_leave = self.movable(&from, false).contains(&old);
            let rest = may_leave.then(|| self.visit(from.toggled(&[old]), f64::INFINITY, stop));
            if let Some(rest) = rest.flatten() {
                let mut others = self.movable(&rest, true);
                others.retain(|&block| block != old);
                from = self.step(&rest, &others, from.objective, stop).unwrap_or(from);
            }
        }
    }

    /// Improves the best models of `sizes` until no addition to one, no removal and no exchange
    /// beats the best of its size. The objective then falls from each size to the next.
    pub fn polish(&mut self, sizes: Range<usize>, stop: Stop) {
        let (last, mut size) = (self.best.len() - 1, sizes.start);
        let sizes = sizes.start.saturating_sub(2)..(sizes.end + 2).min(last + 1);
        while !stop() {
            let next = sizes.clone().min_by_key(|&it| (self.untried[it], it.abs_diff(size)));
            size = next.unwrap_or(0);
            let Some(from) = self.best[size].clone() else { return };
            match self.untried[size] {
                Untried::Steps => {
                    self.untried[size] = Untried::Exchanges;
                    for (grows, to) in [(true, size + 1), (false, size.wrapping_sub(1))] {
                        if sizes.contains(&to) {
                            self.step(&from, &self.movable(&from, grows), self.objective(to), stop);
                        }
                    }
                }
                Untried::Exchanges => {
                    self.untried[size] = Untried::Nothing;
                    self.exchange(&from, stop);
                }
                Untried::Nothing => return,
            }
        }
    }

    /// Takes in the models that the proofs have found.
    pub fn adopt(&mut self) {
        let board = self.leaderboard;
        let by_size =
            (0..board.allowed.end).filter_map(|size| board.ranking(size).fits.first().cloned());
        for fit in by_size.chain(board.standings.leader()) {
            self.record(&Trial::of(fit));
        }
    }

    /// Offers the champion, and the best model of each of `sizes` or else of a smaller one.
    pub fn offer(&mut self, sizes: Range<usize>, stop: Stop) {
        let first = self.best[..=sizes.start].iter().rposition(Option::is_some).unwrap_or(0);
        let champion = self.champion.iter().map(|champion| &champion.1);
        for trial in champion.chain(self.best[first..sizes.end].iter().flatten()) {
            if !self.leaderboard.ranking(trial.blocks.len()).lists(&trial.blocks)
                && let Some(fit) = trial.fit.clone().or_else(|| self.moves.fit(&trial.blocks, stop))
            {
                self.leaderboard.offer(fit);
            }
        }
    }

    /// Offers the `count` best toggles of the champion in each direction, as runners-up.
    pub fn offer_neighbours(&mut self, count: usize, stop: Stop) {
        let Some((_, from)) = self.champion.clone() else { return };
        for grows in [true, false] {
            let mut toggles = self.moves.toggles(&from, &self.movable(&from, grows), stop);
            toggles.sort_by(|a, b| a.objective.total_cmp(&b.objective));
            let all = toggles.iter().take(count).map(|toggle| from.toggled(&[toggle.block]));
            for blocks in all.filter(|it| self.leaderboard.allowed.contains(&it.len())) {
                self.moves.fit(&blocks, stop).into_iter().for_each(|it| self.leaderboard.offer(it));
            }
        }
    }
}
