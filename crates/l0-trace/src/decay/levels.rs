//! The best spikes for one exponential, by dynamic programming over the level.
//!
//! The least cost F(c) of the rows so far, if they end at level c, is piecewise quadratic. At each
//! row it becomes the smaller of F(c/γ) and the price plus the least of F, which for a spike that
//! can only rise is taken over the lower levels. The method is that of Jewell, Hocking, Fearnhead
//! and Witten (arXiv 1802.07380). Looking ahead to drop further pieces is our addition.

use std::ops::Range;

use super::envelope::Piece;

/// Pieces followed between looks at the clock: a few milliseconds.
const STINT: usize = 1 << 18;
/// Looking ahead ends after so many decay times.
const HORIZON: f64 = 4.0;
/// A piece is dropped only if it loses by this share of the price, which is far above rounding.
const MARGIN: f64 = 1e-3;

pub(crate) struct Levels<'a> {
    /// NaN where missing.
    pub signal: &'a [f64],
    pub factor: f64,
    pub is_rising: bool,
}

/// A spike's row, and the spike before it. The first entry of a history stands for none.
type History = Vec<(u32, u32)>;

impl Levels<'_> {
    /// The rows of the best spikes among `onsets`, and their cost. `None` if `is_over` says so.
    pub fn best(
        &self,
        onsets: Range<usize>,
        price: f64,
        is_over: &dyn Fn() -> bool,
    ) -> Option<(Vec<usize>, f64)> {
        let (mut pieces, mut next, mut history) = (vec![Piece::REST], Vec::new(), vec![(0, 0)]);
        let horizon =
            (HORIZON / -self.factor.ln()).abs().min(self.signal.len() as f64) as usize + 1;
        let tails = self.tails();
        let (mut total, mut work, mut next_look, mut next_thinning) = (0.0, 0, 0, 0);
        let mut least = (0.0, 0);
        for (row, &sample) in self.signal.iter().enumerate() {
            if work >= next_look {
                next_look = work + STINT;
                (!is_over()).then_some(())?;
            }
            total += least.0;
            pieces.iter_mut().for_each(|piece| piece.fade(self.factor, least.0));
            if !sample.is_nan() && onsets.contains(&row) {
                self.spike(&pieces, (row, sample), (price, least.1), &mut next, &mut history);
                std::mem::swap(&mut pieces, &mut next);
            } else if !sample.is_nan() {
                pieces.iter_mut().for_each(|piece| piece.observe(sample));
            }
            let (mut level, mut cost) = (0.0, f64::INFINITY);
            for piece in &pieces {
                let own = piece.least();
                if own.1 < cost {
                    ((level, cost), least.1) = (own, piece.spike);
                }
            }
            least.0 = cost;
            work += pieces.len();
            if work >= next_thinning {
                next_thinning = work + horizon.max(16);
                let [down, up] = self.slopes(row, level, horizon, &tails);
                let best = (level, cost + MARGIN * price);
                pieces.retain(|piece| !(piece.is_above(best, down) && piece.is_above(best, up)));
            }
        }
        let chain = std::iter::successors(Some(least.1), |&spike| Some(history[spike].1 as usize));
        let mut starts = Vec::from_iter(
            chain.take_while(|&spike| spike > 0).map(|spike| history[spike].0 as usize),
        );
        starts.reverse();
        Some((starts, total + least.0))
    }

    /// Lets a spike at `row` replace the levels that it reaches more cheaply, and takes the row in.
    /// The least cost of `pieces` is 0, and follows the spike `cheapest`.
    #[inline(always)]
    fn spike(
        &self,
        pieces: &[Piece],
        (row, sample): (usize, f64),
        (price, cheapest): (f64, usize),
        next: &mut Vec<Piece>,
        history: &mut History,
    ) {
        next.clear();
        // Going up through the levels: the cheapest state that a spike can start from.
        let mut source = (if self.is_rising { f64::INFINITY } else { 0.0 }, cheapest);
        let mut fill = |next: &mut Vec<Piece>, gap: [f64; 2], (cost, spike): (f64, usize)| {
            if gap[0] < gap[1] && cost < f64::INFINITY {
                let entry = (row as u32, spike as u32);
                if history.last() != Some(&entry) || history.len() == 1 {
                    history.push(entry);
                }
                next.push(Piece::fresh(gap, cost + price, sample, history.len() - 1));
            }
        };
        let mut covered = f64::NEG_INFINITY;
        for &(mut piece) in pieces {
            let (level, cost) = piece.least();
            if cost > source.0 + price {
                continue;
            }
            let after =
                if self.is_rising && cost < source.0 { (cost, piece.spike) } else { source };
            piece.cut(level, [source.0 + price, after.0 + price]);
            fill(next, [covered, piece.low], source);
            (covered, source) = (if piece.high > covered { piece.high } else { covered }, after);
            piece.observe(sample);
            next.push(piece);
        }
        fill(next, [covered, f64::INFINITY], source);
    }

    /// For each row, the least and the greatest of the sums Σ γʲ·y over the rows just after it.
    fn tails(&self) -> Vec<[f32; 2]> {
        let (mut tails, mut sums) = (vec![[0.0; 2]; self.signal.len()], [0.0; 2]);
        for (tail, &sample) in tails.iter_mut().zip(self.signal).rev() {
            *tail = [(sums[0] as f32).next_down(), (sums[1] as f32).next_up()];
            let sample = if sample.is_nan() { 0.0 } else { sample };
            let [low, high] = sums.map(|sum| self.factor * (sum + sample));
            sums = [low.min(-1e-30), high.max(1e-30)];
        }
        tails
    }

    /// Two slopes, the greater of whose products with c − `level` is the most that the rows after
    /// `row` can favour c over `level`.
    ///
    /// Whatever spikes follow c, the same places serve `level`, and the two paths meet at one of
    /// them. Until then they differ by (c − `level`)·γʲ or less, and the misfit is convex.
    fn slopes(&self, row: usize, level: f64, horizon: usize, tails: &[[f32; 2]]) -> [f64; 2] {
        let last = (row + horizon).min(self.signal.len() - 1);
        let (mut weight, mut sum, mut extremes) = (1.0, 0.0, [0.0f64; 2]);
        for &sample in &self.signal[row + 1..=last] {
            weight *= self.factor;
            if !sample.is_nan() {
                sum += weight * (sample - level * weight);
                extremes = [extremes[0].min(sum), extremes[1].max(sum)];
            }
        }
        let rows = (self.signal.len() - 1 - last) as f64;
        let own = -level * weight * weight * rows.min((1.0 - self.factor * self.factor).recip());
        let [low, high] = tails[last].map(|tail| sum + weight * f64::from(tail));
        [extremes[0].min(low + own.min(0.0)), extremes[1].max(high + own.max(0.0))]
    }
}
