//! Seeded regressions with groups, products, a hierarchy, a family and an offset.

use l0solve::{Family, Regression};

use super::Case;
use crate::Generator;

/// A case, and what it says beyond single columns and least squares.
#[derive(Clone, Debug)]
pub struct Modelled {
    /// With the products among its columns. Its `max_size` counts terms.
    pub case: Case,
    /// How many of its columns are no products.
    pub width: usize,
    /// The columns of each term, and its parents.
    pub terms: Vec<(Vec<usize>, Vec<usize>)>,
    /// Whether a term needs its parents.
    pub hierarchy: bool,
    /// The distribution of the response.
    pub family: Family,
    /// One for each row.
    pub offset: Vec<f64>,
}

impl Modelled {
    /// Each column a term, with no offset.
    pub fn new(case: Case, family: Family) -> Self {
        let (width, offset) = (case.columns.len(), vec![0.0; case.response.len()]);
        let terms = (0..width).map(|col| (vec![col], Vec::new())).collect();
        Self { case, width, terms, hierarchy: false, family, offset }
    }

    /// Groups the columns at random, and turns some groups into factors with rare levels.
    pub fn with_groups(mut self, random: &mut Generator) -> Self {
        let count = self.width.div_ceil(2) + random.below(2);
        let labels = Vec::from_iter((0..self.width).map(|_| random.below(count)));
        let members = |label| Vec::from_iter((0..self.width).filter(|&col| labels[col] == label));
        self.terms = (0..count).map(|label| (members(label), Vec::new())).collect();
        self.terms.retain(|term| !term.0.is_empty());
        self.terms.sort();
        for (columns, _) in &self.terms {
            for row in (0..self.offset.len() * usize::from(random.below(3) == 0)).rev() {
                let level = random.below(columns.len() + 1).max(random.below(columns.len() + 1));
                (0..)
                    .zip(columns)
                    .for_each(|(at, &col)| self.case.columns[col][row] = f64::from(at == level));
            }
        }
        self
    }

    /// Adds the product of each pair of terms.
    pub fn with_products(mut self) -> Self {
        let (count, columns) = (self.terms.len(), &mut self.case.columns);
        for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
            let first = columns.len();
            for (&i, &j) in
                self.terms[a].0.iter().flat_map(|i| self.terms[b].0.iter().map(move |j| (i, j)))
            {
                let product =
                    Vec::from_iter(columns[i].iter().zip(&columns[j]).map(|(x, y)| x * y));
                columns.extend(product.iter().any(|&x| x != 0.0).then_some(product));
            }
            self.terms.extend(
                (first < columns.len()).then(|| ((first..columns.len()).collect(), vec![a, b])),
            );
        }
        self
    }

    /// Draws an offset, and a response of the family that follows the case's own: weakly, so
    /// strongly that it is separated, or with a rare class.
    pub fn with_outcome(mut self, random: &mut Generator) -> Self {
        let (response, rows) = (&mut self.case.response, self.offset.len());
        if random.below(3) == 0 {
            self.offset = random.noise(rows).iter().map(|x| (8.0 * x).round() / 8.0).collect();
        }
        let mean = response.iter().sum::<f64>() / rows as f64;
        let spread = response.iter().map(|y| (y - mean).abs()).sum::<f64>() / rows as f64 + 1e-300;
        let (slope, level) =
            (random.pick(&[0.3, 1.0, 1.0, 3.0, 30.0]), random.pick(&[0.0, 0.0, -3.0, 2.0]));
        for (y, offset) in response.iter_mut().zip(&self.offset) {
            let eta = level + offset + slope * (*y - mean) / spread;
            let uniform = random.between(0.0, 1.0);
            *y = match self.family {
                Family::Binomial => f64::from(uniform < 1.0 / (1.0 + (-eta).exp())),
                Family::Poisson => {
                    (eta.min(7.0).exp() * (0.5 + uniform) + random.between(0.0, 1.0)).floor()
                }
                _ => *y,
            };
        }
        self
    }

    /// The case as the solver takes it.
    pub fn regression(&self) -> Regression {
        let Self { case, width, .. } = self;
        let columns = case.columns[..*width].to_vec();
        let plain = Case { columns, included: Vec::new(), excluded: Vec::new(), ..case.clone() };
        let own = self.terms.iter().filter(|term| term.1.is_empty());
        let groups = own.map(|term| (format!("g{}", term.0[0]), term.0.clone()));
        let stated = plain.regression().with_groups(groups).and_then(|regression| {
            let has_products = *width < case.columns.len();
            (if has_products { regression.with_interactions()? } else { regression })
                .with_included(case.included.clone())?
                .with_excluded(case.excluded.clone())?
                .with_family(self.family)?
                .with_offset(self.offset.clone())
        });
        stated.expect("cases are valid").with_hierarchy(self.hierarchy)
    }
}
