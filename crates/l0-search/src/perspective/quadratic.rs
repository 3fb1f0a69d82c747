//! A node's sum of squares, with its forced variables projected out.

use std::ops::Range;

use l0_core::lanes::{Lanes, padded};

use super::square::{Square, top};

/// F(x) = constant − 2·linearᵀx + xᵀGx, on columns and a response of norm about 1 or less.
/// Variables have any numbers that the source likes, as long as they are small.
pub trait Source {
    fn constant(&self) -> f64;

    fn linear(&self, variable: usize) -> f64;

    /// Sets `entries` to those of G in the `rows` of a variable's column.
    fn column(&self, variable: usize, rows: &[usize], entries: &mut [f64]);

    /// The most that any of those numbers may be off.
    fn rounding(&self) -> f64;

    fn equalities(&self) -> usize {
        0
    }

    /// A variable's weight in an equality, or with `None` its value.
    fn equality(&self, _row: usize, _variable: Option<usize>) -> f64 {
        0.0
    }
}

/// The values that a variable may take when its term is in use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub limits: [f64; 2],
    /// No value is smaller in size. One of the limits must reach it.
    pub least: f64,
}

impl Domain {
    pub const OPEN: Self = Self { limits: [f64::NEG_INFINITY, f64::INFINITY], least: 0.0 };

    /// The value that is nearest to `wanted`.
    #[inline(always)]
    pub fn nearest(&self, wanted: f64) -> f64 {
        let ([lower, upper], least) = (self.limits, self.least);
        match wanted.max(lower).min(upper) {
            value if value.abs() >= least => value,
            value if upper >= least && (value >= 0.0 || lower > -least) => least,
            _ => -least,
        }
    }

    /// At least the largest 2sv − dv² over these values v, by a share `margin` of its terms.
    #[inline(always)]
    pub fn gain(&self, s: f64, d: f64, margin: f64) -> f64 {
        let value = self.nearest(s / d);
        let (pull, cost) = (2.0 * s * value, d * value * value);
        pull - cost + margin * (pull.abs() + cost)
    }
}

/// Variables that are in use together.
#[derive(Clone, Debug)]
pub struct Term {
    /// Positions among the kept variables.
    pub members: Range<usize>,
    /// The slots that it takes, or the prices that it pays; 0 if it is forced in.
    pub weight: f64,
}

#[derive(Default)]
pub struct Quadratic {
    /// Forced variables whose limits are ignored.
    pub projected: Vec<usize>,
    /// The others, term by term, and their domains.
    pub kept: Vec<usize>,
    pub domains: Vec<Domain>,
    pub terms: Vec<Term>,
    /// C, with its diagonal lowered by more than all rounding, and c and t.
    pub(super) matrix: Square,
    pub(super) linear: Lanes,
    pub(super) constant: f64,
    pub(super) rows: Vec<Row>,
    /// The share of any sum that is allowed for rounding, and the constant before projection.
    pub(super) margin: f64,
    pub(super) scale: f64,
    whole: Square,
}

/// An equality, as it is after projection. Multipliers ν add 2ν(aᵀx − b) − νᵀNν to F.
pub(super) struct Row {
    /// a, b, and the row of N.
    pub weights: Lanes,
    pub value: f64,
    pub softness: Vec<f64>,
    /// The norm of all that these were formed from.
    pub size: f64,
}

impl Quadratic {
    pub fn clear(&mut self) {
        self.projected.clear();
        self.kept.clear();
        self.domains.clear();
        self.terms.clear();
    }

    /// Adds a term of these variables.
    pub fn push(&mut self, weight: f64, members: impl IntoIterator<Item = (usize, Domain)>) {
        let first = self.kept.len();
        for (variable, domain) in members {
            self.kept.push(variable);
            self.domains.push(domain);
        }
        self.terms.push(Term { members: first..self.kept.len(), weight });
    }

    /// Takes the numbers from `source`. Returns false if the projected columns are dependent.
    ///
    /// With the factor of C − D that follows, this is one Cholesky factorisation. If that succeeds,
    /// it is exact for a matrix within rounding of the given one, so the margin makes it a proof.
    pub fn pose(&mut self, source: &dyn Source) -> bool {
        let Self { projected, kept, whole, .. } = self;
        let (first, size, rows) = (padded(projected.len()), kept.len(), source.equalities());
        let (border, last) = (first + size, first + size + rows);
        let margin = 4.0 * source.rounding() * (projected.len() + size + rows + 1) as f64;
        // G, bordered by the equalities and the linear term.
        whole.set(last + 1, |_, column| column.fill(0.0));
        for col in 0..border {
            let column = whole.column_mut(col);
            let from = col.saturating_sub(first);
            let Some(&variable) = (if col < first { projected.get(col) } else { kept.get(from) })
            else {
                column[col] = 1.0;
                continue;
            };
            if col < first {
                source.column(variable, &projected[col..], &mut column[col..projected.len()]);
            }
            source.column(variable, &kept[from..], &mut column[first + from..border]);
            column[col] -= margin * column[col].max(1.0);
            (0..rows).for_each(|row| column[border + row] = source.equality(row, Some(variable)));
            column[last] = source.linear(variable);
        }
        (0..rows).for_each(|row| whole.column_mut(border + row)[last] = source.equality(row, None));
        whole.column_mut(last)[last] = source.constant();
        if !whole.eliminate(first) {
            return false;
        }
        self.matrix.set(size, |col, column| {
            column.copy_from_slice(&whole.column(first + col)[first + top(col)..border]);
        });
        let across = |row| Vec::from_iter((first..border).map(|col| whole.get(row, col)));
        let row = |row: usize| {
            let stated = projected.iter().chain(&*kept).map(|&it| Some(it)).chain([None]);
            let squares: f64 = stated.map(|it| source.equality(row, it).powi(2)).sum();
            Row {
                weights: Lanes::from_slice(&across(border + row)),
                value: whole.get(last, border + row),
                softness: (border..last).map(|other| -whole.get(border + row, other)).collect(),
                size: (squares - whole.get(border + row, border + row)).sqrt(),
            }
        };
        (self.linear, self.rows) = (Lanes::from_slice(&across(last)), (0..rows).map(row).collect());
        self.constant = whole.get(last, last);
        (self.margin, self.scale) = (margin, source.constant().abs().max(1.0));
        true
    }
}
