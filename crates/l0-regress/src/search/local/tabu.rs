//! Tabu search: the best addition or removal is made even if it does harm, and may not be undone
//! for a few moves.

use std::ops::Range;

use rand::RngExt;

use super::explorer::Explorer;
use super::moves::{Toggle, Trial};
use crate::search::terms::fitter::Stop;

/// The moves for which a block that has just moved stays where it is.
const TENURE: Range<usize> = 3..14;

/// A walk ends after so many moves that find nothing better than it has seen.
const PATIENCE: usize = 150;

impl Explorer<'_> {
    /// Looks for a better score, until so many `walks` in a row have not found one. They start in
    /// turn from the champion, shaken, and from the best model of a size up to twice its own.
    pub fn seek_score(&mut self, walks: usize, stop: Stop) {
        let mut idle = 0;
        while idle < walks && !stop() {
            let Some((score, champion)) = self.champion.clone() else { return };
            let size = champion.blocks.len();
            let other = self.random.random_range(size / 2..=2 * size + 4).min(self.best.len() - 1);
            let start = match (&self.best[other], idle) {
                (_, 0) => champion,
                (Some(other), _) if idle % 2 == 1 => other.clone(),
                _ => self.shaken(champion, stop),
            };
            self.walk(start, None, stop);
            let has_gained = self.champion.as_ref().is_some_and(|it| it.0 < score - 1e-6);
            idle = if has_gained { 1 } else { idle + 1 };
        }
    }

    /// Looks for better models of each of `sizes`, with one walk each.
    pub fn seek_sizes(&mut self, sizes: impl Iterator<Item = usize>, stop: Stop) {
        for size in sizes.take_while(|_| !stop()) {
            if let Some(start) = self.best[size].clone() {
                self.walk(start, Some(size), stop);
            }
        }
    }

    /// The model with up to a third of its size in random additions, and as many random removals.
    fn shaken(&mut self, mut here: Trial, stop: Stop) -> Trial {
        let count = self.random.random_range(1..=here.blocks.len() / 3 + 2);
        for turn in 0..2 * count {
            let movable = self.movable(&here, turn % 2 == 1);
            if let Some(&block) = movable.get(self.random.random_range(0..movable.len().max(1))) {
                here = self.visit(here.toggled(&[block]), f64::INFINITY, stop).unwrap_or(here);
            }
        }
        here
    }

    /// Walks by the score or, with a `target` size, by the objective and within one of that size.
    fn walk(&mut self, mut here: Trial, target: Option<usize>, stop: Stop) {
        let sizes = target.map_or(self.leaderboard.allowed.clone(), |size| size..size + 1);
        let mut free_at = vec![0; self.blocks.list.len()];
        let (mut turn, mut last_gain, mut least) = (0, 0, f64::INFINITY);
        while turn < last_gain + PATIENCE && !stop() {
            turn += 1;
            let size = here.blocks.len();
            let mut ways = [size < sizes.end, size >= sizes.start];
            if target == Some(size) {
                ways[self.random.random_range(0..2)] = false;
            }
            let ways = [true, false].into_iter().zip(ways).filter(|way| way.1);
            let mut movable = Vec::from_iter(ways.flat_map(|way| self.movable(&here, way.0)));
            movable.retain(|&block| free_at[block] <= turn);
            // Of the toggles that leave as many variables, only the lowest can have the best score.
            let mut leaders: Vec<Toggle> = Vec::new();
            for toggle in self.moves.toggles(&here, &movable, stop) {
                match leaders.iter_mut().find(|it| it.variables == toggle.variables) {
                    Some(leader) if toggle.objective < leader.objective => *leader = toggle,
                    Some(_) => {}
                    None => leaders.push(toggle),
                }
            }
            let merit = |objective: f64, size: usize, variables: usize| match target {
                Some(_) => objective,
                None => self.score(objective, size, variables),
            };
            let value = merit(here.objective, size, here.variables);
            if value < least - 1e-9 * value.abs() && sizes.contains(&size) {
                (least, last_gain) = (value, turn);
            }
            let merits = leaders.iter().map(|it| {
                let size = if here.holds(it.block) { size - 1 } else { size + 1 };
                (merit(it.objective, size, it.variables), it.block)
            });
            let Some((_, block)) = merits.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
            // A small model must be able to let go of what it has just taken.
            let longest = if here.holds(block) { usize::MAX } else { size + 1 };
            free_at[block] = turn + 1 + self.random.random_range(TENURE).min(longest);
            here = self.visit(here.toggled(&[block]), f64::INFINITY, stop).unwrap_or(here);
        }
    }
}
