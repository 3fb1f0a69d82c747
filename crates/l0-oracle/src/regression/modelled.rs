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
    /// For each row, the trials of a binomial count; or empty.
    pub trials: Vec<f64>,
    /// For each row in Cox's family, whether it ended in the event.
    pub events: Vec<bool>,
    /// The negative binomial's θ.
    pub dispersion: f64,
}

impl Modelled {
    /// Each column a term, with no offset.
    pub fn new(case: Case, family: Family) -> Self {
        let (width, offset) = (case.columns.len(), vec![0.0; case.response.len()]);
        let terms = (0..width).map(|col| (vec![col], Vec::new())).collect();
        Self {
            case,
            width,
            terms,
            hierarchy: false,
            family,
            offset,
            trials: Vec::new(),
            events: Vec::new(),
            dispersion: 1.0,
        }
    }

    /// The rows that have a say: of positive weight, and not censored before every event.
    pub fn rows(&self) -> Vec<usize> {
        let Case { response, weights, .. } = &self.case;
        let rows = (0..response.len()).filter(|&row| weights[row] > 0.0);
        let events = rows.clone().filter(|&row| self.events.get(row) == Some(&true));
        let first = events.map(|row| response[row]).reduce(f64::min).unwrap_or(f64::MIN);
        rows.filter(|&row| response[row] >= first).collect()
    }

    /// Makes each row of a binomial response from one to a few trials. Its outcome comes after.
    pub fn with_trials(self, random: &mut Generator) -> Self {
        let most = random.pick(&[3, 40]);
        Self {
            trials: self.offset.iter().map(|_| 1.0 + random.below(most) as f64).collect(),
            ..self
        }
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
        let mut grain = 1.0;
        if self.family == Family::Cox {
            let censored = random.pick(&[0, 3, 7]);
            self.events = (0..rows).map(|row| row == 0 || random.below(10) >= censored).collect();
            grain = random.pick(&[1.0, 4.0, 1e6]);
        } else if self.family == Family::NegativeBinomial {
            self.dispersion = random.pick(&[0.05, 1.5, 1.5, 1e3]);
        }
        for (row, (y, offset)) in response.iter_mut().zip(&self.offset).enumerate() {
            let eta = level + offset + slope * (*y - mean) / spread;
            let uniform = random.between(0.0, 1.0);
            *y = match self.family {
                Family::Binomial => {
                    let (chance, all) =
                        (1.0 / (1.0 + (-eta).exp()), self.trials.get(row).unwrap_or(&1.0));
                    let draws = (1..*all as usize).map(|_| random.between(0.0, 1.0));
                    draws.chain([uniform]).filter(|&draw| draw < chance).count() as f64
                }
                // The logarithm of an exponential time orders the rows as the time does.
                Family::Cox => (grain * ((-uniform.ln()).ln() - eta)).round(),
                Family::Poisson | Family::NegativeBinomial => {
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
        let stated = match self.family {
            Family::Cox => plain.regression().with_events(self.events.clone()),
            Family::NegativeBinomial => plain.regression().with_dispersion(self.dispersion),
            _ if !self.trials.is_empty() => plain.regression().with_trials(self.trials.clone()),
            _ => Ok(plain.regression()),
        };
        let stated = stated.and_then(|it| it.with_groups(groups)).and_then(|regression| {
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
