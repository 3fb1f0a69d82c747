//! A problem as terms, whether or not it has rules.

use std::ops::Range;

use super::rules::Rules;
use crate::model::Model;

/// With no rules, each column that can move is a term.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub model: &'a Model,
    pub rules: Option<&'a Rules>,
}

impl<'a> View<'a> {
    /// The model of each response, and the whole problem's error per unit of its own.
    pub fn parts(self) -> Vec<(&'a Model, f64)> {
        let loose =
            |rules: &'a Rules| rules.parts.iter().map(|it| (&it.loose, it.weight)).collect();
        self.rules.map_or_else(|| vec![(self.model, 1.0)], loose)
    }

    pub fn term_count(self) -> usize {
        self.rules.map_or(self.model.size(), |rules| rules.terms.len())
    }

    /// The columns of a term that can be non-zero.
    #[inline]
    pub fn members<'t>(self, term: &'t usize) -> &'t [usize]
    where
        'a: 't,
    {
        match self.rules {
            Some(rules) => &rules.terms[*term],
            None if self.model.terms.can_move(*term) => std::slice::from_ref(term),
            None => &[],
        }
    }

    pub fn slacks(self) -> Range<usize> {
        self.rules.map_or(0..0, |rules| rules.slacks.clone())
    }

    /// The slacks, and the columns of `terms`.
    pub fn columns(self, terms: &[usize]) -> Vec<usize> {
        self.slacks().chain(terms.iter().flat_map(|term| self.members(term)).copied()).collect()
    }

    /// The least interval that holds a column of a term in use, in the units of one of the parts.
    pub fn forced_limits(self, part: &Model, column: usize) -> [f64; 2] {
        match self
            .rules
            .filter(|rules| rules.needs_magnitude(column) && part.terms.can_move(column))
        {
            Some(rules) => rules.forced_limits(column).map(|it| it / part.coefficient_unit(column)),
            None => part.terms.limits(column),
        }
    }

    /// The terms that are always in use.
    pub fn included(self) -> &'a [usize] {
        self.rules.map_or(&self.model.forced, |rules| &rules.included)
    }

    /// Whether the group of `term` has room for it beside `others`.
    pub fn has_room(self, term: usize, others: &[usize]) -> bool {
        self.rules.is_none_or(|rules| rules.room_in_group(term, others) != Some(0))
    }

    pub fn price(self, term: usize) -> f64 {
        self.model.terms.price[if self.rules.is_some() { 0 } else { term }]
    }
}
