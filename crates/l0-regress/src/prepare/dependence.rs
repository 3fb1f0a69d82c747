//! Which of a design's variables add nothing to others.

use l0_search::fit::Basis;

use super::design::Design;
use super::screen::Column;

impl Design {
    /// The most variables that could be independent on so many rows.
    pub fn dimension(&self) -> usize {
        self.rows - usize::from(self.is_centred)
    }

    /// Whether some variables may depend on others, with no ridge to tell them apart.
    pub fn has_dependence(&self) -> bool {
        self.ridge == 0.0 && (self.rank < self.columns.len() || !self.is_tall())
    }

    /// The fewest coefficients that a model fits if its blocks have so many `variables`.
    pub fn fewest_fitted(&self, variables: usize) -> usize {
        match self.is_flat || !self.has_dependence() {
            true => variables,
            false if self.is_tall() => variables.saturating_sub(self.columns.len() - self.rank),
            false => 0,
        }
    }

    /// The variables of the `forced` blocks that depend on none before them, and those of the
    /// `free` blocks that depend neither on these nor on earlier ones of their own block. So what
    /// is left spans as much as before in any model that holds the forced blocks.
    pub fn independent(
        &self,
        forced: &[usize],
        free: &[usize],
        basis: &mut Basis,
    ) -> [Vec<usize>; 2] {
        if !self.has_dependence() {
            return [forced, free].map(|blocks| self.blocks.variables(blocks));
        }
        let push = |blocks: &[usize], basis: &mut Basis| {
            let mut variables = self.blocks.variables(blocks);
            variables.retain(|&variable| self.try_push(variable, basis));
            variables
        };
        basis.clear();
        let first = push(forced, basis);
        let rest = free.iter().flat_map(|&block| {
            basis.truncate(first.len());
            push(&[block], basis)
        });
        let rest = rest.collect();
        [first, rest]
    }

    /// The first of `variables` that depends on those before it.
    pub fn first_dependent(&self, variables: &[usize], basis: &mut Basis) -> Option<usize> {
        basis.clear();
        variables.iter().copied().find(|&variable| !self.try_push(variable, basis))
    }

    fn try_push(&self, variable: usize, basis: &mut Basis) -> bool {
        let Column { norm, noise, .. } = self.columns[variable];
        let unit = Vec::from_iter(self.matrix.column(variable).iter().map(|entry| entry / norm));
        basis.len() < self.dimension() && basis.try_push(&unit, noise)
    }
}
