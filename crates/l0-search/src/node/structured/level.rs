//! The state of the current node and of its ancestors. Any node can be rebuilt from its decisions.
//!
//! With n columns, a decision on t < n is on a term, one on n + s is on the size as in the tuned
//! algorithm, and one on 2n + 2 + j is on the sign of column j: fixed in, it is positive.

use bnb::Decision;
use l0_core::lanes::Lanes;

use crate::bound::convex::ConvexFit;
use crate::bound::dual::NOT_FREE;
use crate::fit::Estimate;
use crate::structure::Rules;

/// Deeper nodes than this share the last level, which bounds the memory.
const MOST_LEVELS: usize = 48;

#[derive(Clone)]
pub(super) struct Level {
    /// How many of the node's decisions are applied.
    depth: usize,
    /// 0 or [`NOT_FREE`] per term.
    pub free: Lanes,
    pub free_count: usize,
    pub forced: Vec<usize>,
    /// The interval of each column, in the user's units.
    pub limits: Vec<[f64; 2]>,
    /// The least number of terms, and whether that is also the most.
    pub size: usize,
    pub is_size_fixed: bool,
    /// The convex fit of each response, and their total if the limits are still the same.
    pub fits: Vec<ConvexFit>,
    pub fitted: Option<Estimate>,
}

pub(super) fn sign_decision(rules: &Rules, column: usize, is_positive: bool) -> Decision {
    Decision::new(2 * rules.slacks.start + 2 + column, is_positive)
}

impl Level {
    /// `None` if the included terms break a rule.
    fn root(rules: &Rules) -> Option<Self> {
        let mut free = Lanes::zeros(rules.limits.len());
        free[rules.terms.len()..].fill(NOT_FREE);
        let mut root = Self {
            depth: 0,
            free,
            free_count: rules.terms.len(),
            forced: Vec::new(),
            limits: rules.limits.clone(),
            size: 0,
            is_size_fixed: false,
            fits: vec![ConvexFit::default(); rules.parts.len()],
            fitted: None,
        };
        rules.included.iter().all(|&term| root.force(rules, term)).then_some(())?;
        for term in 0..rules.terms.len() {
            if rules.terms[term].is_empty() || rules.room_in_group(term, &[]) == Some(0) {
                root.exclude(rules, term);
            }
        }
        Some(root)
    }

    pub fn free_terms(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.free.len()).filter(|&term| self.is_free(term))
    }

    pub fn is_free(&self, term: usize) -> bool {
        self.free[term] != NOT_FREE
    }

    fn take(&mut self, term: usize) -> bool {
        let was_free = std::mem::replace(&mut self.free[term], NOT_FREE) != NOT_FREE;
        self.free_count -= usize::from(was_free);
        was_free
    }

    /// Returns whether the interval is not empty.
    fn narrow(&mut self, column: usize, [lower, upper]: [f64; 2]) -> bool {
        let old = self.limits[column];
        let new = [old[0].max(lower), old[1].min(upper)];
        self.limits[column] = new;
        self.fitted = self.fitted.filter(|_| new == old);
        new[0] <= new[1]
    }

    pub fn exclude(&mut self, rules: &Rules, term: usize) {
        if self.take(term) {
            for &column in &rules.terms[term] {
                self.narrow(column, [0.0; 2]);
                self.fits.iter_mut().for_each(|fit| fit.factor.remove_variable(column));
            }
        }
    }

    /// Returns false if the term was ruled out.
    fn force(&mut self, rules: &Rules, term: usize) -> bool {
        let room = self.take(term).then(|| rules.room_in_group(term, &self.forced));
        if matches!(room, None | Some(Some(0))) {
            return false;
        }
        self.forced.push(term);
        if room == Some(Some(1)) {
            let others = &rules.groups[rules.structure().groups[term]];
            others.iter().for_each(|&other| self.exclude(rules, other));
        }
        rules.terms[term].iter().all(|&column| self.narrow(column, rules.forced_limits(column)))
    }

    /// Returns false if nothing is left.
    fn apply(&mut self, rules: &Rules, decision: Decision) -> bool {
        let (variable, is_in, cols) =
            (decision.variable(), decision.is_included(), rules.slacks.start);
        if let Some(column) = variable.checked_sub(2 * cols + 2) {
            let least = rules.structure().min_magnitude(column);
            let side = if is_in { [least, f64::INFINITY] } else { [f64::NEG_INFINITY, -least] };
            return self.narrow(column, side);
        } else if let Some(size) = variable.checked_sub(cols) {
            (self.size, self.is_size_fixed) = (size + usize::from(!is_in), is_in);
        } else if is_in {
            return self.force(rules, variable);
        } else {
            self.exclude(rules, variable);
        }
        true
    }
}

/// A level is added for each decision that fixes something in. The other branch comes last, and
/// so changes the top level in place.
pub(super) struct Levels(Vec<Level>);

impl Levels {
    pub fn new(rules: &Rules) -> Self {
        Self(Level::root(rules).into_iter().collect())
    }

    /// The level of the node with these decisions, or `None` if the rules leave it nothing.
    pub fn reach(
        &mut self,
        rules: &Rules,
        decisions: &[Decision],
        unchanged: usize,
    ) -> Option<&mut Level> {
        while self.0.last()?.depth > unchanged {
            self.0.pop();
        }
        for &decision in &decisions[self.0.last()?.depth..] {
            if self.0.len() == 1 || decision.is_included() && self.0.len() < MOST_LEVELS {
                self.0.push(self.0.last()?.clone());
            }
            let level = self.0.last_mut()?;
            level.depth += 1;
            if !level.apply(rules, decision) {
                self.0.pop();
                return None;
            }
        }
        self.0.last_mut()
    }
}
