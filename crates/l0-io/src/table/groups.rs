//! Which predictors enter a model together.

use super::encoding::Input;
use super::roles::{Named, Roles};
use crate::error::{Result, fail};
use crate::grid::Grid;
use crate::names;

/// The predictors, with the column of the table that each came from.
pub struct Predictors<'a> {
    pub names: &'a [String],
    pub origins: Vec<&'a Input>,
}

impl<'a> Predictors<'a> {
    pub fn new(names: &'a [String], inputs: &'a [Input]) -> Self {
        let origins = inputs.iter().flat_map(|input| input.made.iter().map(move |_| input));
        Self { names, origins: origins.collect() }
    }

    fn of_column(&self, col: usize) -> std::ops::Range<usize> {
        let before = |col: usize| self.origins.partition_point(|input| input.col < col);
        before(col)..before(col + 1)
    }

    /// Those that are `named`, ascending.
    pub fn find(&self, named: &Named) -> Result<Vec<usize>> {
        let mut found = Vec::from_iter(named.columns.iter().flat_map(|&col| self.of_column(col)));
        for level in &named.indicators {
            found.push(names::find(self.names, level, "indicator")?);
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// The groups that the `roles` make, with a note on factors that are left in pieces.
    pub fn groups(
        &self,
        grid: &mut Grid,
        roles: &Roles,
        included: &[usize],
    ) -> Result<Vec<(String, Vec<usize>)>> {
        let mut groups = Vec::new();
        for list in &roles.groups {
            let mut named = Named::find(grid, list, false)?;
            if let Some(&col) = named.columns.iter().find(|&&col| self.of_column(col).is_empty()) {
                fail!("{} cannot be in a group, since it is no predictor", grid.describe(col));
            } else if roles.whole_factors {
                named.columns = self.find(&named)?.iter().map(|&it| self.origins[it].col).collect();
            }
            let members = self.find(&named)?;
            let name = |&index: &usize| match self.origins[index] {
                input if named.columns.contains(&input.col) => &input.name[..],
                _ => &self.names[index],
            };
            let mut parts = Vec::from_iter(members.iter().map(name));
            parts.dedup();
            groups.push((parts.join("+"), members));
        }
        let mut is_free = vec![true; self.names.len()];
        groups.iter().flat_map(|group| &group.1).for_each(|&index| is_free[index] = false);
        let mut split = Vec::new();
        for input in self.origins.chunk_by(|a, b| a.col == b.col).map(|same| same[0]) {
            let (Some(levels), members) = (&input.levels, self.of_column(input.col)) else {
                continue;
            };
            if roles.whole_factors && is_free[members.start] {
                groups.push((input.name.clone(), members.collect()));
            } else if levels.len() > 2
                && members.clone().any(|it| is_free[it] && !included.contains(&it))
            {
                split.push(input.name.clone());
            }
        }
        if !split.is_empty() {
            grid.notes.push(
                warning!(
                    "factors",
                    "the levels of {} enter one by one, so the best model depends on which is the \
                 baseline",
                    names::list(&split)
                )
                .advise("`factors=whole` keeps them together"),
            );
        }
        Ok(groups)
    }
}
