//! Where the sets that fill a node's last slots go.

use bnb::{Decision, Visit};
use l0_search::fit::Basis;

use super::last_slots::Sink;
use super::system::System;
use crate::search::ranking::leaderboard::Leaderboard;

pub fn forced(decisions: &[Decision]) -> impl Iterator<Item = usize> {
    decisions.iter().filter(|decision| decision.is_included()).map(|decision| decision.variable())
}

/// Fits the sets that complete a node's forced variables to one size.
pub struct Completions<'a, 'b> {
    pub system: &'a System,
    pub leaderboard: &'a Leaderboard<'a>,
    pub visit: &'a Visit<'b, ()>,
    /// The variable of each row of the Gram tableau.
    pub variables: &'a [usize],
    pub size: usize,
    pub basis: &'a mut Basis,
    /// Whether a set went unfitted for want of time.
    pub is_late: bool,
}

impl Sink for Completions<'_, '_> {
    #[inline(always)]
    fn cutoff(&self) -> f64 {
        self.leaderboard.cutoff(self.size)
    }

    fn offer(&mut self, rows: &[usize]) {
        self.is_late = self.is_late || self.should_stop();
        if self.is_late {
            return;
        }
        let added = rows.iter().map(|&row| self.variables[row]);
        let variables = forced(self.visit.decisions()).chain(added).collect();
        if let Some(fit) = self.system.fit(variables, self.basis) {
            self.leaderboard.offer(fit);
        }
    }

    fn should_stop(&self) -> bool {
        self.visit.should_stop()
    }
}
