//! What is kept of an image's solutions for its summary and its page.

use std::collections::BTreeMap;

use l0solve::{Misfit, Problem, Solution};

/// The most cells along a side of a map, and in all the maps together.
const MOST_SIDE: usize = 320;
const MOST_CELLS: usize = 1 << 22;

/// Totals and small maps of the solutions of an image. Its size does not grow with the image's.
#[derive(Clone, Debug)]
pub struct Abundances {
    /// The rows and columns of the image, and of the maps.
    pub(crate) size: (usize, usize),
    pub(crate) cells: (usize, usize),
    /// For each cell, the number of its pixels that have a solution.
    pub(crate) counts: Vec<f64>,
    /// Sums over those pixels: of the root mean square residual, and of being unproven.
    pub(crate) residuals: Vec<f64>,
    pub(crate) unproven: Vec<f64>,
    uses: BTreeMap<usize, Use>,
    /// The label of each column's group, if they have any, and the use of each label.
    labels: Vec<String>,
    class_uses: BTreeMap<String, Use>,
    /// Of all the pixels that have a solution.
    pub misfit: Misfit,
    /// How many pixels ended in each way, such as `optimal` or `no_data`.
    pub endings: BTreeMap<&'static str, usize>,
    /// The number of pixels that have a solution.
    pub solved: usize,
    /// The number of nodes of all the pixels.
    pub nodes: u64,
}

/// How much one column of the matrix is used.
#[derive(Clone, Debug, Default)]
pub struct Use {
    /// The number of pixels in which its coefficient is not zero.
    pub pixels: usize,
    /// The sum of its coefficients.
    pub sum: f64,
    magnitude: f64,
    /// The same sum, for each cell.
    pub(crate) map: Vec<f64>,
}

impl Abundances {
    /// For an image of this many rows and columns, and a matrix of `variables` columns, whose groups
    /// may have `labels`.
    pub fn new(size: (usize, usize), variables: usize, labels: Vec<String>) -> Self {
        let side = (MOST_CELLS / variables.max(1)).isqrt().clamp(1, MOST_SIDE);
        let cells = (size.0.min(side), size.1.min(side));
        let zeros = vec![0.0; cells.0 * cells.1];
        Self {
            size,
            cells,
            counts: zeros.clone(),
            residuals: zeros.clone(),
            unproven: zeros,
            uses: BTreeMap::new(),
            labels,
            class_uses: BTreeMap::new(),
            misfit: Misfit::default(),
            endings: BTreeMap::new(),
            solved: 0,
            nodes: 0,
        }
    }

    /// Counts pixels that were not searched, for this reason.
    pub fn skip(&mut self, reason: &'static str, pixels: usize) {
        *self.endings.entry(reason).or_default() += pixels;
    }

    /// Adds the pixel at a row and column, whose `spectrum` was a response to `problem`.
    pub fn add(
        &mut self,
        (row, col): (usize, usize),
        problem: &Problem,
        spectrum: &[f64],
        solution: &Solution,
    ) {
        *self.endings.entry(solution.status.as_str()).or_default() += 1;
        self.nodes += solution.nodes;
        if !solution.is_feasible() {
            return;
        }
        let cell =
            row * self.cells.0 / self.size.0 * self.cells.1 + col * self.cells.1 / self.size.1;
        let bands = spectrum.iter().filter(|value| !value.is_nan()).count();
        self.misfit.add(problem, spectrum, solution);
        self.solved += 1;
        self.counts[cell] += 1.0;
        self.residuals[cell] += (2.0 * solution.error / bands as f64).sqrt();
        self.unproven[cell] += f64::from(!solution.status.is_optimal());
        let (cells, mut sums) = (self.counts.len(), BTreeMap::<_, f64>::new());
        for (&variable, &value) in solution.support.iter().zip(&solution.coefficients) {
            self.uses.entry(variable).or_default().add((cell, cells), value);
            self.labels
                .get(variable)
                .into_iter()
                .for_each(|it| *sums.entry(it).or_default() += value);
        }
        for (label, sum) in sums {
            self.class_uses.entry(label.clone()).or_default().add((cell, cells), sum);
        }
    }

    /// The columns that some pixel uses, from the one with the greatest total magnitude.
    pub fn ranked(&self) -> Vec<(usize, &Use)> {
        ranked(&self.uses)
    }

    /// The same for the groups, each with the sum of its columns.
    pub fn classes(&self) -> Vec<(String, &Use)> {
        ranked(&self.class_uses)
    }
}

impl Use {
    fn add(&mut self, (cell, cells): (usize, usize), value: f64) {
        self.map.resize(cells, 0.0);
        self.map[cell] += value;
        self.pixels += 1;
        self.sum += value;
        self.magnitude += value.abs();
    }
}

fn ranked<K: Clone>(uses: &BTreeMap<K, Use>) -> Vec<(K, &Use)> {
    let mut uses: Vec<_> = uses.iter().map(|(key, it)| (key.clone(), it)).collect();
    uses.sort_by(|a, b| b.1.magnitude.total_cmp(&a.1.magnitude));
    uses
}
