//! The terms of a structured problem, and what each may be.

use std::ops::Range;

use l0_core::structure::Structure;
use l0_core::{Error, Problem};

use super::loose::Part;
use crate::model::{Goal, Model};

pub(crate) struct Rules {
    pub problem: Problem,
    /// One for each response.
    pub parts: Vec<Part>,
    /// The columns of each term that can be non-zero.
    pub terms: Vec<Vec<usize>>,
    /// The terms that are always in use.
    pub included: Vec<usize>,
    /// With a maximum per group, the columns of each group.
    pub groups: Vec<Vec<usize>>,
    /// The columns after the problem's own. Each is what one inequality has to spare, and is in
    /// every support.
    pub slacks: Range<usize>,
    /// The box of each column. A side too short for the least magnitude is zero.
    pub limits: Vec<[f64; 2]>,
}

impl Rules {
    /// `None` if the plain search serves: it can exclude columns, and force in any that can move.
    pub fn of(problem: &Problem, model: &Model) -> Result<Option<Self>, Error> {
        let (structure, cols) = (problem.structure(), model.size());
        let too_many = matches!(model.goal, Goal::Cardinality(k) if structure.included.len() > k);
        if structure.groups.is_empty()
            && structure.equalities.is_empty()
            && structure.inequalities.is_empty()
            && structure.min_magnitudes.is_empty()
            && !problem.shares_support()
            && !too_many
            && structure.included.iter().all(|&column| model.terms.can_move(column))
        {
            return Ok(None);
        }
        let (slacks, mut limits) = (cols..cols + structure.inequalities.len(), limits(problem));
        limits.resize(slacks.end, [0.0, f64::INFINITY]);
        let mut terms = vec![
            Vec::new();
            if structure.counts_groups() { structure.group_count() } else { cols }
        ];
        let mut groups = vec![Vec::new(); structure.max_per_group.map_or(0, |_| cols)];
        for column in (0..cols).filter(|&column| limits[column] != [0.0; 2]) {
            terms[structure.term(column)].push(column);
            if structure.max_per_group.is_some() {
                groups[structure.groups[column]].push(column);
            }
        }
        let parts = problem.parts()?.into_iter().map(|part| Part::new(part, &limits, model));
        let (parts, included) = (parts.collect::<Result<_, _>>()?, structure.terms_in_use([]));
        Ok(Some(Self { problem: problem.clone(), parts, terms, included, groups, slacks, limits }))
    }

    pub fn structure(&self) -> &Structure {
        self.problem.structure()
    }

    /// Whether a term is a single coefficient.
    pub fn is_scalar(&self) -> bool {
        self.parts.len() == 1 && !self.structure().counts_groups()
    }

    /// Whether a column of a forced term must reach the least magnitude. Where the term is that
    /// coefficient alone, its being zero belongs to the branch that excludes it.
    pub fn needs_magnitude(&self, column: usize) -> bool {
        let structure = self.structure();
        structure.min_magnitude(column) > 0.0 && (self.is_scalar() || structure.includes(column))
    }

    /// The least interval that holds a column of a forced term.
    pub fn forced_limits(&self, column: usize) -> [f64; 2] {
        let least = self.structure().min_magnitude(column);
        match self.limits[column] {
            [0.0, upper] if self.needs_magnitude(column) => [least, upper],
            [lower, 0.0] if self.needs_magnitude(column) => [lower, -least],
            limits => limits,
        }
    }

    /// The slacks, and the columns of `terms`.
    pub fn columns<'a>(&'a self, terms: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        self.slacks.clone().chain(terms.iter().flat_map(|&term| self.terms[term].iter().copied()))
    }

    /// How many more terms the group of `term` has room for beside `others`, if there is a limit.
    pub fn room_in_group(&self, term: usize, others: &[usize]) -> Option<usize> {
        let Structure { groups, max_per_group, .. } = self.structure();
        let most = (*max_per_group)?;
        let taken = others.iter().filter(|&&other| groups[other] == groups[term]).count();
        Some(most.saturating_sub(taken))
    }

    /// Whether these terms may be in use together.
    pub fn allows(&self, terms: &[usize]) -> bool {
        (0..terms.len()).all(|at| self.room_in_group(terms[at], &terms[..at]) != Some(0))
    }
}

fn limits(problem: &Problem) -> Vec<[f64; 2]> {
    let (structure, bounds, cols) =
        (problem.structure(), problem.bounds(), problem.matrix().cols());
    let implied = structure.implied_upper(cols, |column| bounds.lower(column) == Some(0.0));
    let limits = |column: usize| {
        let lower = bounds.lower(column).unwrap_or(f64::NEG_INFINITY);
        let upper = bounds.upper(column).unwrap_or(f64::INFINITY).min(implied[column]);
        let is_usable = |limit: f64| {
            limit.abs() >= structure.min_magnitude(column) && !structure.excludes(column)
        };
        [lower, upper].map(|limit| if is_usable(limit) { limit } else { 0.0 })
    };
    (0..cols).map(limits).collect()
}
