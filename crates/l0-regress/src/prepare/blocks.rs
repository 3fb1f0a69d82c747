//! The terms of a regression, as lists of a design's variables.

use super::screen::Column;
use crate::problem::regression::Regression;

/// A term that has variables.
#[derive(Clone)]
pub(crate) struct Block {
    /// Its place among the regression's terms.
    pub term: usize,
    pub variables: Vec<usize>,
    /// The blocks that a model must hold to hold this one, but for the included ones.
    pub parents: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Blocks {
    /// The included ones first. If each term is a column, block and variable have the same index.
    pub list: Vec<Block>,
    pub included: usize,
    /// Included terms with no variable. They count in a model's size.
    pub idle: Vec<usize>,
    /// The block of each variable.
    owners: Vec<Option<usize>>,
}

impl Blocks {
    /// The blocks of these `columns`, of which the included ones come first. A product whose
    /// parent has no block, and is not included, can never enter, and gets none either.
    pub fn new(regression: &Regression, columns: &[Column]) -> Self {
        let (owners, included) = (regression.owners(), regression.included_terms());
        let is_included = |term: &usize| included.binary_search(term).is_ok();
        let mut places: Vec<Option<usize>> = vec![None; regression.terms.len()];
        let mut list: Vec<Block> = Vec::new();
        for (variable, column) in columns.iter().enumerate() {
            let term = owners[column.index];
            let needed = regression.needs(term).filter(|parent| !is_included(parent));
            if let Some(place) = places[term] {
                list[place].variables.push(variable);
            } else if let Some(parents) = needed.map(|parent| places[parent]).collect() {
                places[term] = Some(list.len());
                list.push(Block { term, variables: vec![variable], parents });
            }
        }
        let idle = Vec::from_iter(included.iter().copied().filter(|&term| places[term].is_none()));
        let owners = columns.iter().map(|column| places[owners[column.index]]).collect();
        Self { list, included: included.len() - idle.len(), idle, owners }
    }

    /// The block of a variable, if there is such a variable and it has one.
    pub fn of(&self, variable: usize) -> Option<usize> {
        *self.owners.get(variable)?
    }

    /// The number of blocks that a model may hold or not.
    pub fn candidates(&self) -> usize {
        self.list.len() - self.included
    }

    /// The variables of these blocks, in their order.
    pub fn variables(&self, blocks: &[usize]) -> Vec<usize> {
        blocks.iter().flat_map(|&block| &self.list[block].variables).copied().collect()
    }
}
