//! The least cost of the rows so far as a function of the level: quadratic pieces, side by side.

/// A piece whose variance has faded to this lies at level 0, to every digit that counts.
const FADED: f64 = 1e-200;

/// cost + (c − vertex)²/(2·variance) for the levels c from `low` to `high`, on which the last
/// spike is the same. A variance of 0 stands for a single level.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub low: f64,
    pub high: f64,
    vertex: f64,
    variance: f64,
    cost: f64,
    /// The last spike, as an index into the caller's history.
    pub spike: usize,
}

impl Piece {
    /// Level 0, at no cost.
    pub const REST: Self =
        Self { low: 0.0, high: 0.0, vertex: 0.0, variance: 0.0, cost: 0.0, spike: 0 };

    /// The levels that a new `spike` reaches for this `cost`, with its row's `sample` taken in.
    #[inline(always)]
    pub fn fresh([low, high]: [f64; 2], cost: f64, sample: f64, spike: usize) -> Self {
        Self { low, high, vertex: sample, variance: 1.0, cost, spike }
    }

    /// Its best level, and the cost there.
    #[inline(always)]
    pub fn least(&self) -> (f64, f64) {
        if self.vertex < self.low {
            (self.low, self.at(self.low))
        } else if self.vertex > self.high {
            (self.high, self.at(self.high))
        } else {
            (self.vertex, self.cost)
        }
    }

    #[inline(always)]
    fn at(&self, level: f64) -> f64 {
        self.cost + 0.5 * (level - self.vertex).powi(2) / self.variance
    }

    /// Goes on to the next row with no spike, and takes `spent` off the cost.
    #[inline(always)]
    pub fn fade(&mut self, factor: f64, spent: f64) {
        let variance = self.variance * factor * factor;
        if variance < FADED {
            *self = Self { cost: self.least().1, spike: self.spike, ..Self::REST };
        } else {
            (self.low, self.high) = (self.low * factor, self.high * factor);
            (self.vertex, self.variance) = (self.vertex * factor, variance);
        }
        self.cost -= spent;
    }

    /// Adds ½(sample − c)².
    #[inline(always)]
    pub fn observe(&mut self, sample: f64) {
        let (weight, surprise) = ((1.0 + self.variance).recip(), sample - self.vertex);
        self.variance *= weight;
        self.vertex += self.variance * surprise;
        self.cost += 0.5 * weight * surprise * surprise;
    }

    /// How far from the vertex the cost stays under `ceiling`, which the piece's least does.
    #[inline(always)]
    fn reach(&self, ceiling: f64) -> f64 {
        if self.variance == 0.0 {
            0.0
        } else {
            (2.0 * self.variance * (ceiling - self.cost)).sqrt()
        }
    }

    /// Drops the levels on the left that cost more than one ceiling, and those on the right that
    /// cost more than another. The best level stays.
    #[inline(always)]
    pub fn cut(&mut self, best: f64, [left, right]: [f64; 2]) {
        let (low, high) = (self.vertex - self.reach(left), self.vertex + self.reach(right));
        if low > self.low {
            self.low = low.min(best);
        }
        if high < self.high {
            self.high = high.max(best);
        }
    }

    /// Whether every level c costs more than `cost` + `slope`·(c − `level`).
    pub fn is_above(&self, (level, cost): (f64, f64), slope: f64) -> bool {
        let nearest = (self.vertex + slope * self.variance).max(self.low).min(self.high);
        let own = if self.variance == 0.0 { self.cost } else { self.at(nearest) };
        own > cost + slope * (nearest - level)
    }
}
