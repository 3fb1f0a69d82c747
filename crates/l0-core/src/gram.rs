//! Columns of G = AᵀA, computed when first needed.

use std::borrow::Cow;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use pulp::Simd;

use crate::kernels::{self, dot};
use crate::lanes::{Lanes, padded};
use crate::rough::{self, Rough};
use crate::{Matrix, tiles};

/// Columns past this many bytes are computed again each time, not kept.
const CACHE_BYTES: usize = 96 << 20;
/// Up to this many columns and multiplications, one product of the whole matrix costs less than
/// the columns that a search would ask for one by one.
const EAGER_COLUMNS: usize = 256;
const EAGER_WORK: usize = 1 << 27;
/// Columns that are formed in one block product.
const BATCH: usize = 36;
/// A product through A costs about as much as this many columns formed in a block.
const COLUMNS_PER_PRODUCT: usize = 3;
/// A column is computed once this many rough products have done without it.
const ROUGH_PER_COLUMN: usize = 8;

/// The Gram matrix of A with scaled columns. Threads may share it.
#[derive(Debug)]
pub struct Gram {
    matrix: Option<Arc<Matrix>>,
    scales: Vec<f64>,
    diagonal: Vec<f64>,
    columns: Vec<OnceLock<Lanes>>,
    /// How many more columns may be kept.
    room: AtomicUsize,
    /// The cost, in columns, of the products formed from A since columns were last computed.
    spent: AtomicUsize,
    is_nonnegative: OnceLock<bool>,
    rough: OnceLock<Option<Rough>>,
}

impl Gram {
    /// For the columns as they are.
    pub fn new(matrix: Arc<Matrix>) -> Self {
        let columns = (0..matrix.cols()).map(|col| matrix.column(col));
        let diagonal = columns.map(|column| dot(column, column)).collect();
        let scales = vec![1.0; matrix.cols()];
        Self::scaled(matrix, scales, diagonal).filled_if_small()
    }

    /// For the columns scaled to unit norm. A zero column stays zero.
    pub fn normalized(matrix: Arc<Matrix>) -> Self {
        Self::lazy(matrix).filled_if_small()
    }

    /// As [`normalized`](Self::normalized), for a caller that may need no column of G at all.
    pub fn lazy(matrix: Arc<Matrix>) -> Self {
        let columns = (0..matrix.cols()).map(|col| matrix.column(col));
        let (scales, diagonal) = columns
            .map(|column| dot(column, column).sqrt())
            .map(|norm| if norm > 0.0 { (1.0 / norm, 1.0) } else { (1.0, 0.0) })
            .unzip();
        Self::scaled(matrix, scales, diagonal)
    }

    /// From the entries of a symmetric matrix, with no A behind it.
    pub fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let column = |col| {
            let mut column = Lanes::zeros(size);
            (0..size).for_each(|row| column[row] = entry(row, col));
            OnceLock::from(column)
        };
        Self {
            matrix: None,
            scales: vec![1.0; size],
            diagonal: (0..size).map(|index| entry(index, index)).collect(),
            columns: (0..size).map(column).collect(),
            room: AtomicUsize::new(0),
            spent: AtomicUsize::new(0),
            is_nonnegative: OnceLock::new(),
            rough: OnceLock::new(),
        }
    }

    fn scaled(matrix: Arc<Matrix>, scales: Vec<f64>, diagonal: Vec<f64>) -> Self {
        let size = matrix.cols();
        Self {
            matrix: Some(matrix),
            scales,
            diagonal,
            columns: (0..size).map(|_| OnceLock::new()).collect(),
            room: AtomicUsize::new(CACHE_BYTES / size_of::<f64>() / padded(size + 1)),
            spent: AtomicUsize::new(0),
            is_nonnegative: OnceLock::new(),
            rough: OnceLock::new(),
        }
    }

    fn filled_if_small(self) -> Self {
        let size = self.size();
        if size <= EAGER_COLUMNS && self.source().rows() * size * size <= EAGER_WORK {
            self.prefetch(0..size);
        }
        self
    }

    /// The number of columns.
    pub fn size(&self) -> usize {
        self.columns.len()
    }

    /// A, unscaled, if there is one.
    pub fn matrix(&self) -> Option<&Matrix> {
        self.matrix.as_deref()
    }

    /// The same, to be shared.
    pub fn shared_matrix(&self) -> Option<Arc<Matrix>> {
        self.matrix.clone()
    }

    /// What each column of A is multiplied by.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// The diagonal.
    pub fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    /// Whether no entry of A is negative.
    pub fn is_nonnegative(&self) -> bool {
        let check = |matrix: &Matrix| matrix.as_column_major().iter().all(|&entry| entry >= 0.0);
        *self.is_nonnegative.get_or_init(|| self.matrix().is_some_and(check))
    }

    /// Whether a column of G is computed and kept.
    pub fn has(&self, col: usize) -> bool {
        self.columns[col].get().is_some()
    }

    /// Whether not all columns can be kept, and half the room for them is taken.
    pub fn is_crowded(&self) -> bool {
        let whole = CACHE_BYTES / size_of::<f64>() / padded(self.size() + 1);
        whole < self.size() && self.room.load(Relaxed) < whole / 2
    }

    /// The columns in low precision, if they have been needed and have unit norms.
    pub fn rough(&self) -> Option<&Rough> {
        self.rough.get()?.as_ref()
    }

    /// The same, for a product with `cols`, unless the columns of G are there for it or are by now
    /// worth computing.
    pub fn rough_for(&self, cols: &[usize]) -> Option<&Rough> {
        let matrix = self.matrix().filter(|matrix| matrix.rows() <= rough::MOST_ROWS)?;
        let missing = cols.iter().filter(|&&col| !self.has(col)).count();
        // A rough product reads a quarter of A, and each of `cols` twice.
        let cost = matrix.rows() * (self.size() / 4 + 2 * cols.len());
        let is_dearer = cost > cols.len() * self.size();
        if is_dearer
            && self.spent.load(Relaxed) >= ROUGH_PER_COLUMN * missing
            && missing <= self.room.load(Relaxed)
        {
            return None;
        }
        self.spent.fetch_add(1, Relaxed);
        let is_unit = || self.diagonal.iter().all(|&square| square == 0.0 || square == 1.0);
        self.rough.get_or_init(|| is_unit().then(|| Rough::new(matrix, &self.scales))).as_ref()
    }

    /// One column, padded with zeros to whole vectors.
    #[inline(always)]
    pub fn column(&self, col: usize) -> Cow<'_, [f64]> {
        match self.columns[col].get() {
            Some(column) => Cow::Borrowed(column),
            None => self.fetch(col),
        }
    }

    /// One entry, at the cost of one inner product at most.
    #[inline]
    pub fn entry(&self, row: usize, col: usize) -> f64 {
        match (self.columns[col].get(), self.columns[row].get()) {
            (Some(column), _) => column[row],
            (_, Some(column)) => column[col],
            _ => {
                let matrix = self.source();
                crate::work::count(0.15 * matrix.rows() as f64);
                dot(matrix.column(row), matrix.column(col)) * self.scales[row] * self.scales[col]
            }
        }
    }

    fn source(&self) -> &Matrix {
        self.matrix().expect("a Gram matrix with no A holds every column")
    }

    #[cold]
    fn fetch(&self, col: usize) -> Cow<'_, [f64]> {
        let mut column = self.correlations(self.source().column(col));
        column.iter_mut().for_each(|value| *value *= self.scales[col]);
        if self.reserve() {
            Cow::Borrowed(self.columns[col].get_or_init(|| column))
        } else {
            Cow::Owned(column.to_vec())
        }
    }

    fn reserve(&self) -> bool {
        self.room.fetch_update(Relaxed, Relaxed, |room| room.checked_sub(1)).is_ok()
    }

    /// Computes the missing ones among `cols` in blocks, as far as there is room to keep them.
    pub fn prefetch(&self, cols: impl IntoIterator<Item = usize>) {
        let missing = cols.into_iter().filter(|&col| !self.has(col));
        let missing: Vec<usize> = missing.take_while(|_| self.reserve()).collect();
        for batch in missing.chunks(BATCH) {
            let mut columns: Vec<Lanes> = batch.iter().map(|_| Lanes::zeros(self.size())).collect();
            let mut unknown = Vec::with_capacity(self.size());
            for (row, known) in self.columns.iter().enumerate() {
                match known.get() {
                    Some(known) => columns
                        .iter_mut()
                        .zip(batch)
                        .for_each(|(column, &col)| column[row] = known[col]),
                    None => unknown.push(row),
                }
            }
            self.compute(&unknown, batch, |i, j, entry| columns[j][unknown[i]] = entry);
            for (&col, column) in batch.iter().zip(columns) {
                self.columns[col].get_or_init(|| column);
            }
        }
    }

    /// Calls `store(i, j, entry)` for each `rows[i]` and `cols[j]`, and computes no whole column.
    pub fn block(&self, rows: &[usize], cols: &[usize], mut store: impl FnMut(usize, usize, f64)) {
        let mut missing = Vec::new();
        for (j, &col) in cols.iter().enumerate() {
            match self.columns[col].get() {
                Some(column) => {
                    rows.iter().enumerate().for_each(|(i, &row)| store(i, j, column[row]))
                }
                None => missing.push(j),
            }
        }
        for batch in missing.chunks(BATCH) {
            let cols: Vec<usize> = batch.iter().map(|&j| cols[j]).collect();
            self.compute(rows, &cols, |i, j, entry| store(i, batch[j], entry));
        }
    }

    fn compute(&self, rows: &[usize], cols: &[usize], mut store: impl FnMut(usize, usize, f64)) {
        let [left, right] = [rows, cols].map(|indices| {
            indices.iter().map(|&col| self.source().column(col)).collect::<Vec<_>>()
        });
        tiles::inner_products(&left, &right, |i, j, product| {
            store(i, j, product * (self.scales[rows[i]] * self.scales[cols[j]]));
        });
    }

    /// The inner products of the scaled columns of A with `vector`.
    ///
    /// # Panics
    /// If there is no A.
    pub fn correlations(&self, vector: &[f64]) -> Lanes {
        let mut products = Lanes::zeros(self.size());
        kernels::add_correlations(self.source(), &self.scales, vector, &mut products);
        products
    }

    /// `sum` −= Σ weight · column, from the columns themselves.
    #[inline(always)]
    pub fn subtract_columns<S: Simd>(
        &self,
        simd: S,
        cols: &[usize],
        weights: &[f64],
        sum: &mut [f64],
    ) {
        crate::work::count_bytes(cols.len() * size_of_val(sum));
        let (col_groups, last_cols) = cols.as_chunks::<4>();
        let (weight_groups, last_weights) = weights[..cols.len()].as_chunks::<4>();
        for (&[a, b, c, d], &weights) in col_groups.iter().zip(weight_groups) {
            let columns = [self.column(a), self.column(b), self.column(c), self.column(d)];
            let [a, b, c, d] = &columns;
            kernels::subtract_four(simd, [a, b, c, d], weights, sum);
        }
        for (&col, weight) in last_cols.iter().zip(last_weights) {
            kernels::axpy_with(simd, -weight, &self.column(col), sum);
        }
    }

    /// `sum` −= Σ weight · column, by the cheaper way: from columns, or as Aᵀ(Ax).
    ///
    /// Missing columns are computed once products through A have cost about as much as they
    /// would. `scratch` is for Ax.
    pub fn subtract_product(
        &self,
        cols: &[usize],
        weights: &[f64],
        sum: &mut [f64],
        scratch: &mut Vec<f64>,
    ) {
        let missing = cols.iter().filter(|&&col| !self.has(col)).count();
        if missing > 0 {
            let matrix = self.source();
            let pays = self.spent.load(Relaxed) >= missing && cols.len() < matrix.rows();
            if !pays || missing > self.room.load(Relaxed) {
                self.spent.fetch_add(COLUMNS_PER_PRODUCT, Relaxed);
                scratch.clear();
                scratch.resize(matrix.rows(), 0.0);
                for (&col, weight) in cols.iter().zip(weights) {
                    kernels::axpy(-weight * self.scales[col], matrix.column(col), scratch);
                }
                return kernels::add_correlations(matrix, &self.scales, scratch, sum);
            }
            self.spent.store(0, Relaxed);
            self.prefetch(cols.iter().copied());
        }
        crate::vectorized!(|simd| self.subtract_columns(simd, cols, weights, sum));
    }
}
