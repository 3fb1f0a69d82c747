//! The state of the current node and of its ancestors, kept for warm starts.
//!
//! A level is added for each variable that is forced in. Excluding a variable changes the top
//! level in place, because depth first that branch comes last. All of this is a cache: any node
//! can be rebuilt from its decisions.
//!
//! A decision on variable n + s, past the n columns, is on the size: fixed in, the solution has
//! exactly s non-zeros; fixed out, it has more.

use bnb::Decision;
use homotopy::Homotopy;
use l0_core::lanes::Lanes;

use super::descent::Iterate;
use crate::bound::dual::NOT_FREE;
use crate::model::Terms;

/// The solution that a relaxation starts from.
#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "all levels of a search hold the same variant")]
pub(super) enum Warm<'a> {
    Path(Homotopy<'a>),
    /// On the model itself, and on the one with curvature split off.
    Descent([Iterate; 2]),
    /// The excluded variables, in order.
    Exclusions(Vec<usize>),
}

#[derive(Clone)]
pub(super) struct Level<'a> {
    /// How many of the node's decisions are applied.
    depth: usize,
    /// 0 or [`NOT_FREE`] per variable.
    pub free: Lanes,
    pub free_count: usize,
    pub forced: Vec<usize>,
    /// The least number of non-zeros.
    pub size: usize,
    /// Whether that is also the most.
    pub is_size_fixed: bool,
    pub warm: Warm<'a>,
}

/// The `free` mask of the root.
pub(crate) fn root_freedom(terms: &Terms) -> Lanes {
    let mut free = terms.upper.clone();
    for (variable, free) in free.iter_mut().enumerate() {
        *free = if terms.can_move(variable) { 0.0 } else { NOT_FREE };
    }
    free
}

/// The variables that a `free` mask leaves free.
pub(crate) fn free_variables(free: &[f64]) -> impl Iterator<Item = usize> + '_ {
    (0..free.len()).filter(|&variable| free[variable] != NOT_FREE)
}

impl Level<'_> {
    pub fn exclude(&mut self, variable: usize) {
        if self.take(variable) {
            match &mut self.warm {
                Warm::Path(homotopy) => homotopy.exclude(variable),
                Warm::Descent(iterates) => {
                    iterates.iter_mut().for_each(|iterate| iterate.exclude(variable))
                }
                Warm::Exclusions(excluded) => excluded.push(variable),
            }
        }
    }

    /// Returns false if the variable was already ruled out.
    fn force(&mut self, variable: usize) -> bool {
        let is_possible = self.take(variable);
        if is_possible {
            self.forced.push(variable);
            if let Warm::Path(homotopy) = &mut self.warm {
                homotopy.force(variable);
            }
        }
        is_possible
    }

    fn take(&mut self, variable: usize) -> bool {
        let was_free = std::mem::replace(&mut self.free[variable], NOT_FREE) != NOT_FREE;
        self.free_count -= usize::from(was_free);
        was_free
    }

    /// Forgets the parent's solution.
    pub fn cool(&mut self) {
        match &mut self.warm {
            Warm::Path(homotopy) => {
                homotopy.reset();
                self.forced.iter().for_each(|&variable| homotopy.force(variable));
                for variable in (0..homotopy.x().len()).filter(|&v| self.free[v] == NOT_FREE) {
                    if !self.forced.contains(&variable) {
                        homotopy.exclude(variable);
                    }
                }
            }
            Warm::Descent(iterates) => *iterates = Default::default(),
            Warm::Exclusions(_) => {}
        }
    }

    fn copy_from(&mut self, source: &Self) {
        self.depth = source.depth;
        self.free.clone_from(&source.free);
        self.free_count = source.free_count;
        self.forced.clone_from(&source.forced);
        (self.size, self.is_size_fixed) = (source.size, source.is_size_fixed);
        match (&mut self.warm, &source.warm) {
            (Warm::Path(copy), Warm::Path(source)) => copy.clone_from(source),
            (Warm::Descent(copy), Warm::Descent(source)) => {
                copy.iter_mut().zip(source).for_each(|(copy, source)| copy.copy_from(source))
            }
            (Warm::Exclusions(copy), Warm::Exclusions(source)) => copy.clone_from(source),
            _ => {}
        }
    }
}

pub(super) struct Levels<'a> {
    /// The first is the root's and always stays so. Those past `top` are spare.
    levels: Vec<Level<'a>>,
    top: usize,
    /// Deeper nodes than this share the last level, which bounds the memory.
    most_levels: usize,
    columns: usize,
}

impl<'a> Levels<'a> {
    pub fn new(terms: &Terms, columns: usize, warm: Warm<'a>) -> Self {
        let free = root_freedom(terms);
        let free_count = free_variables(&free).count();
        let root = Level {
            depth: 0,
            free,
            free_count,
            forced: Vec::new(),
            size: 0,
            is_size_fixed: false,
            warm,
        };
        Self {
            levels: vec![root],
            top: 0,
            most_levels: ((1 << 19) / columns).clamp(8, 96),
            columns,
        }
    }

    pub fn root(&self) -> Level<'a> {
        self.levels[0].clone()
    }

    /// The level of the node with these decisions, or `None` if fixing has ruled the node out.
    pub fn reach(&mut self, decisions: &[Decision], unchanged: usize) -> Option<&mut Level<'a>> {
        while self.levels[self.top].depth > unchanged {
            self.top -= 1;
        }
        for decision in &decisions[self.levels[self.top].depth..] {
            if self.top == 0 || (decision.is_included() && self.top < self.most_levels) {
                self.descend();
            }
            let (level, variable) = (&mut self.levels[self.top], decision.variable());
            if let Some(size) = variable.checked_sub(self.columns) {
                level.is_size_fixed = decision.is_included();
                level.size = size + usize::from(!decision.is_included());
            } else if !decision.is_included() {
                level.exclude(variable);
            } else if !level.force(variable) {
                return None;
            }
            level.depth += 1;
        }
        Some(&mut self.levels[self.top])
    }

    fn descend(&mut self) {
        if self.top + 1 == self.levels.len() {
            self.levels.push(self.levels[self.top].clone());
        } else {
            let (used, spare) = self.levels.split_at_mut(self.top + 1);
            spare[0].copy_from(&used[self.top]);
        }
        self.top += 1;
    }
}
