//! Groups, products and hierarchy: which columns may be in a model together.

use l0_core::{Error, Matrix, Problem, Sparsity};

use super::family::Family;
use super::regression::Regression;
use super::term::Term;

/// The most numbers in a table with its products: 8 GB of them.
const MOST_ENTRIES: usize = 1_000_000_000;

/// The most products. Each has a name, and no search could use more.
const MOST_PRODUCTS: usize = 1_000_000;

impl Regression {
    /// Makes each named list of columns one [`Term`], such as the indicators of a factor.
    /// Default: each column is a term.
    ///
    /// A term is included if any of its columns is. Excluding a column leaves the rest of its term.
    ///
    /// # Errors
    /// If a group is empty, a column does not exist or is in two groups, or the products have
    /// already been added.
    pub fn with_groups(
        mut self,
        groups: impl IntoIterator<Item = (impl Into<String>, Vec<usize>)>,
    ) -> Result<Self, Error> {
        let (what, owners) = ("groups", self.owners());
        let mut is_taken = vec![false; self.terms.len()];
        let mut added: Vec<Term> = Vec::new();
        for (name, columns) in groups {
            let (name, columns) = (name.into(), self.checked_columns(what, columns, &[])?);
            if columns.is_empty() {
                return Err(Error::invalid(what, format!("\"{name}\" has no column")));
            } else if !self.products.is_empty() {
                return Err(Error::invalid(what, "they must be given before the interactions"));
            }
            for &column in &columns {
                let owner = owners[column];
                if std::mem::replace(&mut is_taken[owner], true)
                    || self.terms[owner].columns.len() > 1
                {
                    let reason = format!("\"{}\" is in two of them", self.names[column]);
                    return Err(Error::invalid(what, reason));
                }
            }
            added.push(Term { name, columns, parents: None });
        }
        let mut is_taken = is_taken.into_iter();
        self.terms.retain(|_| is_taken.next() == Some(false));
        self.terms.extend(added);
        self.terms.sort_by_key(|term| term.columns[0]);
        Ok(self)
    }

    /// Adds the term `a:b` for each pair of terms, whose columns are the products of theirs.
    ///
    /// The new columns follow the table's own in [`predictors`](Self::predictors) and
    /// [`names`](Self::names), and can then be included, excluded or limited. Columns that are
    /// already excluded get no products. Nor is a product made that is zero in every row, as that
    /// of two indicators of one factor is.
    ///
    /// # Errors
    /// If the table would be too large, or limits were already given for each column.
    pub fn with_interactions(mut self) -> Result<Self, Error> {
        if !self.products.is_empty() {
            return Ok(self);
        }
        let table = self.predictors().clone();
        let in_use = |term: &Term| {
            let columns = term.columns.iter().copied();
            Vec::from_iter(columns.filter(|column| self.excluded.binary_search(column).is_err()))
        };
        let factors: Vec<Vec<usize>> = self.terms.iter().map(in_use).collect();
        let width: usize = factors.iter().map(Vec::len).sum();
        let count = factors.iter().map(|own| own.len() * (width - own.len())).sum::<usize>() / 2;
        let size = (table.cols() + count).saturating_mul(table.rows());
        let mut entries = Vec::new();
        if count > MOST_PRODUCTS || size > MOST_ENTRIES || entries.try_reserve_exact(size).is_err()
        {
            let rows = table.rows();
            let reason = format!("{count} products of {rows} rows are too many; exclude columns");
            return Err(Error::invalid("interactions", reason));
        }
        entries.extend_from_slice(table.as_column_major());
        for (a, b) in (0..factors.len()).flat_map(|a| (a + 1..factors.len()).map(move |b| (a, b))) {
            let first = self.names.len();
            for (&i, &j) in factors[a].iter().flat_map(|i| factors[b].iter().map(move |j| (i, j))) {
                let product = table.column(i).iter().zip(table.column(j)).map(|(x, y)| x * y);
                if product.clone().any(|entry| entry != 0.0) {
                    entries.extend(product);
                    self.names.push(format!("{}:{}", self.names[i], self.names[j]));
                    self.products.push([i, j]);
                }
            }
            if first < self.names.len() {
                let name = format!("{}:{}", self.terms[a].name, self.terms[b].name);
                let columns = (first..self.names.len()).collect();
                self.terms.push(Term { name, columns, parents: Some([a, b]) });
            }
        }
        self.bounds.iter().try_for_each(|bounds| bounds.validate(self.names.len()))?;
        let matrix = Matrix::from_column_major(table.rows(), self.names.len(), entries)?;
        let problem = Problem::new(matrix, self.response(), Sparsity::MaxNonzeros(0))?;
        Ok(Self { problem: problem.with_ridge(self.problem.ridge())?, ..self })
    }

    /// Whether a product enters only with both of its parents. To include a product is then to
    /// include them, and to exclude a term is to exclude its products. Default: false.
    #[must_use]
    pub fn with_hierarchy(self, hierarchy: bool) -> Self {
        Self { hierarchy, ..self }
    }

    /// The terms, in the order of their first columns.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The columns of the table as it was given that `column` is made of: itself, or two.
    pub fn sources(&self, column: usize) -> Vec<usize> {
        let product = column.checked_sub(self.names.len() - self.products.len());
        product.map_or(vec![column], |product| self.products[product].to_vec())
    }

    /// The term of each column.
    pub(crate) fn owners(&self) -> Vec<usize> {
        let mut owners = vec![0; self.names.len()];
        for (index, term) in self.terms.iter().enumerate() {
            term.columns.iter().for_each(|&column| owners[column] = index);
        }
        owners
    }

    /// The terms that a model must hold to hold this one.
    pub(crate) fn needs(&self, term: usize) -> impl Iterator<Item = usize> {
        self.terms[term].parents.filter(|_| self.hierarchy).into_iter().flatten()
    }

    /// Whether each term is a column that may enter or leave by itself.
    pub(crate) fn is_flat(&self) -> bool {
        self.terms.len() == self.names.len() && (!self.hierarchy || self.products.is_empty())
    }

    /// The terms in every model, ascending.
    pub(crate) fn included_terms(&self) -> Vec<usize> {
        let owners = self.owners();
        let named = self.included.iter().map(|&column| owners[column]);
        let mut terms = Vec::from_iter(named.flat_map(|term| self.needs(term).chain([term])));
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    /// The same regression, with every column listed that the terms put in all models or in none.
    pub(crate) fn closed(&self) -> Result<Self, Error> {
        let is_in_use = |column: &usize| self.excluded.binary_search(column).is_err();
        let in_use = |term: usize| self.terms[term].columns.iter().copied().filter(is_in_use);
        let is_out = |term: usize| in_use(term).next().is_none();
        let terms = self.included_terms();
        if let Some(&term) = terms.iter().find(|&&term| is_out(term)) {
            let name = &self.terms[term].name;
            let reason = format!("\"{name}\" is excluded, but an included product needs it");
            return Err(Error::invalid("hierarchy", reason));
        }
        let orphans = (0..self.terms.len()).filter(|&term| self.needs(term).any(is_out));
        let excluded = orphans.flat_map(in_use).chain(self.excluded.iter().copied());
        // A constant changes no hazard ratio, so Cox's columns are centred as if for an intercept.
        let closed = self.clone().with_intercept(self.intercept || self.family() == Family::Cox);
        closed.with_excluded(excluded)?.with_included(terms.into_iter().flat_map(in_use))
    }
}
