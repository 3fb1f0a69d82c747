//! Good first models of every size, by forward selection with exchanges.

use std::ops::Range;

use super::fitter::{Fitter, Stop};
use crate::prepare::blocks::Blocks;
use crate::search::ranking::leaderboard::Leaderboard;

/// Exchanges are tried in models of up to this many candidates. Larger ones are close enough to the
/// model of all blocks for the tree to find good ones at once.
const MOST_EXCHANGED: usize = 12;

/// Offers a model of each size up to the largest of `sizes`, or as far as there is time, and
/// returns the candidates with the most promising first.
pub(super) fn suggest(
    blocks: &Blocks,
    fitter: &mut impl Fitter,
    leaderboard: &Leaderboard,
    sizes: Range<usize>,
    stop: Stop,
) -> Vec<usize> {
    let mut opening = Opening { blocks, fitter, leaderboard, stop };
    let mut members = Vec::from_iter(0..blocks.included);
    if let Some(fit) = opening.fitter.fit(&members, f64::INFINITY, &|| false) {
        leaderboard.offer(fit);
    }
    let (mut order, mut strongest) = (Vec::new(), Vec::new());
    while members.len() + 1 < sizes.end && !stop() {
        let ranked = opening.ranked(&members);
        let mut fits = ranked.iter().filter(|_| !stop()).filter_map(|&(_, block)| {
            Some((block, opening.offer(&members, block, f64::INFINITY)?))
        });
        let Some((added, mut objective)) = fits.next() else { break };
        if strongest.is_empty() {
            strongest = ranked;
        }
        members.push(added);
        let count = members.len() - blocks.included;
        for place in (blocks.included..members.len() - 1).filter(|_| count <= MOST_EXCHANGED) {
            objective = opening.exchange(&mut members, place, objective).unwrap_or(objective);
        }
        order.extend_from_slice(&members[blocks.included..]);
    }
    let mut is_new = vec![true; blocks.list.len()];
    order.extend(strongest.iter().map(|pair| pair.1).chain(blocks.included..blocks.list.len()));
    order.retain(|&block| std::mem::take(&mut is_new[block]));
    order
}

struct Opening<'a, F> {
    blocks: &'a Blocks,
    fitter: &'a mut F,
    leaderboard: &'a Leaderboard,
    stop: Stop<'a>,
}

impl<F: Fitter> Opening<'_, F> {
    /// The blocks that may join `members`, by their estimated objective.
    fn ranked(&mut self, members: &[usize]) -> Vec<(f64, usize)> {
        let may_join = |block: &usize| {
            let parents = &self.blocks.list[*block].parents;
            !members.contains(block) && parents.iter().all(|parent| members.contains(parent))
        };
        let candidates = Vec::from_iter((0..self.blocks.list.len()).filter(may_join));
        let additions = self.fitter.additions(members, &candidates, f64::INFINITY, self.stop);
        let mut ranked = Vec::from_iter(additions.iter().map(|it| it.estimate).zip(candidates));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
    }

    /// Offers `members` with one more, and returns their objective unless it reaches the `cutoff`.
    fn offer(&mut self, members: &[usize], added: usize, cutoff: f64) -> Option<f64> {
        let mut blocks = [members, &[added]].concat();
        blocks.sort_unstable();
        let fit = self.fitter.fit(&blocks, cutoff, self.stop)?;
        let objective = fit.objective;
        self.leaderboard.offer(fit);
        (objective < cutoff).then_some(objective)
    }

    /// Replaces the member at `place` if that lowers the `objective`, and returns the new one.
    fn exchange(&mut self, members: &mut [usize], place: usize, objective: f64) -> Option<f64> {
        let old = members[place];
        let is_parent = members.iter().any(|&it| self.blocks.list[it].parents.contains(&old));
        if is_parent || (self.stop)() {
            return None;
        }
        let rest = Vec::from_iter(members.iter().copied().filter(|&block| block != old));
        let new = self.ranked(&rest).first().map(|best| best.1).filter(|&new| new != old)?;
        let lower = self.offer(&rest, new, objective)?;
        members[place] = new;
        Some(lower)
    }
}
