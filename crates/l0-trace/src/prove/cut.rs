//! A cut, which divides the penalty form's objective into a left and a right part.
//!
//! With row weights φ that rise smoothly from 0 to 1 across the cut, the right part is
//!
//! ½ Σ φ_r (y − Ax)_r² + Σ_i (½ρ·share_i·x_i² + tilt_i·x_i + price_i·[x_i ≠ 0]),
//!
//! and the left part is the rest. A window's objective is the difference of the right parts of
//! its two cuts, so the windows of any chain of cuts add up to the whole objective, whatever the
//! shares, tilts and prices are. Those only decide how tight the sum of the windows' minima is.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use crate::place::train::Train;

/// The share of a column's reluctance by which its price may lean. More would let one side gain
/// from a spike that the whole does not want.
const LEANING: f64 = 0.3;

/// What the part right of a cut holds of one variable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Portion {
    /// Of the column's squared norm.
    pub share: f64,
    pub tilt: f64,
    pub price: f64,
}

#[derive(Clone)]
pub(crate) struct Cut {
    /// The middle of the taper. 0 and the number of rows are the ends of the trace.
    pub row: usize,
    /// Where φ rises.
    pub taper: Range<isize>,
    /// The columns that have rows on both sides.
    pub columns: Range<usize>,
    portions: Vec<Portion>,
    price: f64,
}

impl Cut {
    /// A cut whose tilts give each part its share of the gradient at `train`. No part can then
    /// gain by changing the train's amplitudes alone.
    pub fn new(train: &Train, residual: &[f64], price: f64, row: usize, half_taper: usize) -> Self {
        let (matrix, middle) = (&train.model.matrix, row as isize);
        if row == 0 || row == matrix.rows {
            let edge = if row == 0 { 0 } else { matrix.cols };
            return Self {
                row,
                taper: middle..middle,
                columns: edge..edge,
                portions: Vec::new(),
                price,
            };
        }
        let taper = middle - half_taper as isize..middle + half_taper as isize;
        let columns = matrix.columns_reaching(taper.clone());
        let mut cut = Self { row, taper, columns, portions: Vec::new(), price };
        let first_row = matrix.column(cut.columns.start).0.start;
        let weights: Vec<f64> =
            (first_row..matrix.column(cut.columns.end).0.end).map(|row| cut.weight(row)).collect();

        for col in cut.columns.clone() {
            let (rows, entries) = matrix.column(col);
            let (mut norm, mut right_norm, mut pull, mut right_pull) = (0.0, 0.0, 0.0, 0.0);
            for (row, entry) in rows.zip(entries) {
                let weight = weights[row - first_row];
                norm += entry * entry;
                right_norm += weight * entry * entry;
                pull += entry * residual[row];
                right_pull += weight * entry * residual[row];
            }
            let share = if norm > 0.0 { right_norm / norm } else { 0.0 };
            // A price in proportion to the share would make the far side's stub of a column almost
            // free, and its search long. So the price leans towards the share of the plain norm.
            let (right, left) = (share.sqrt(), (1.0 - share).max(0.0).sqrt());
            let room = LEANING * reluctance(train, col, price).max(0.0);
            let price =
                share * price + ((right / (right + left) - share) * price).clamp(-room, room);
            cut.portions.push(Portion { share, tilt: right_pull - share * pull, price });
        }
        cut
    }

    /// φ.
    pub fn weight(&self, row: usize) -> f64 {
        let (row, Range { start, end }) = (row as isize, self.taper.clone());
        if row < start {
            0.0
        } else if row >= end {
            1.0
        } else {
            (FRAC_PI_2 * ((row - start) as f64 + 0.5) / (end - start) as f64).sin().powi(2)
        }
    }

    pub fn portion(&self, col: usize) -> Portion {
        if col < self.columns.start {
            Portion::default()
        } else if col >= self.columns.end {
            Portion { share: 1.0, tilt: 0.0, price: self.price }
        } else {
            self.portions[col - self.columns.start]
        }
    }

    /// How far the tilts of another cut at the same row are from these.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = self.portions.iter().zip(&other.portions);
        pairs.map(|(ours, theirs)| (ours.tilt - theirs.tilt).abs()).fold(0.0, f64::max)
    }
}

/// How much worse the train gets if it must have a spike at `col`: a new one, or one moved there.
fn reluctance(train: &Train, col: usize, price: f64) -> f64 {
    let (model, x) = (train.model, train.x());
    if x[col] != 0.0 {
        return 0.0;
    }
    let gain = |correlation: f64| train.gain(col, correlation);
    let moved = |from: usize| {
        let loss = 0.5 * model.hessian(from, from) * x[from] * x[from];
        loss - gain(train.correlation()[col] + model.hessian(col, from) * x[from])
    };
    let sources = train.support_in(model.around(col..col + 1, model.reach));
    sources.map(moved).fold(price - gain(train.correlation()[col]), f64::min)
}
