//! Least squares for one exponential, with the spikes' places given. Each spike begins a segment
//! that is fitted on its own.

use super::Decay;

/// Levels below this are 0. Far smaller ones would be slow to compute with.
const FADED: f64 = 1e-290;

/// The rows from one spike to the next, counted by j.
#[derive(Clone, Copy)]
struct Segment {
    start: usize,
    /// Σ γʲ·y and Σ γ²ʲ, over the rows that are not missing.
    cross: f64,
    norm: f64,
    /// γ to the power of its length.
    fade: f64,
}

impl Segment {
    fn level(&self) -> f64 {
        if self.norm > 0.0 { self.cross / self.norm } else { 0.0 }
    }

    fn explained(&self) -> f64 {
        0.5 * self.cross * self.level()
    }

    fn joined(&self, next: &Self) -> Self {
        let (cross, norm) =
            (self.cross + self.fade * next.cross, self.norm + self.fade * self.fade * next.norm);
        Self { start: self.start, cross, norm, fade: self.fade * next.fade }
    }
}

#[derive(Clone)]
pub(crate) struct Segments<'a> {
    decay: &'a Decay,
    segments: Vec<Segment>,
}

impl<'a> Segments<'a> {
    /// The best fit with spikes on some of these ascending rows.
    pub(super) fn at(decay: &'a Decay, starts: impl IntoIterator<Item = usize>) -> Self {
        let starts = Vec::from_iter(starts.into_iter().filter(|&row| !decay.signal[row].is_nan()));
        let ends = starts.iter().skip(1).copied().chain([decay.signal.len()]);
        let segments = starts.iter().zip(ends).map(|(&start, end)| {
            let [cross, norm] = decay.signal[start..end]
                .iter()
                .rev()
                .fold([0.0; 2], |sums, &sample| step(decay.factor, sums, sample));
            Segment { start, cross, norm, fade: decay.factor.powf((end - start) as f64) }
        });
        Self::pooled(decay, segments)
    }

    /// The best fit on the spikes of `x`, or some of them.
    pub fn of(decay: &'a Decay, x: &[f64]) -> Self {
        Self::at(
            decay,
            decay.onsets.clone().zip(x).filter(|spike| *spike.1 != 0.0).map(|spike| spike.0),
        )
    }

    /// Joins each segment whose spike would have the wrong sign, or be 0, to the one before.
    fn pooled(decay: &'a Decay, segments: impl IntoIterator<Item = Segment>) -> Self {
        let mut pools: Vec<Segment> = Vec::new();
        for segment in segments {
            pools.push(segment);
            while let Some(last) = pools.pop() {
                let rise = last.level() - pools.last().map_or(0.0, |it| it.level() * it.fade);
                if rise > 0.0 || (rise < 0.0 && !decay.is_rising) {
                    pools.push(last);
                    break;
                }
                pools.last_mut().into_iter().for_each(|before| *before = before.joined(&last));
            }
        }
        Self { decay, segments: pools }
    }

    pub fn spikes(&self) -> usize {
        self.segments.len()
    }

    /// An x with so many `variables`.
    pub fn x(&self, variables: usize) -> Vec<f64> {
        let (mut x, mut left) = (vec![0.0; variables], 0.0);
        for segment in &self.segments {
            x[segment.start - self.decay.onsets.start] =
                (segment.level() - left) * self.decay.amplitude_unit;
            left = segment.level() * segment.fade;
        }
        x
    }

    pub fn misfit(&self) -> f64 {
        let mut residual = self.decay.signal.clone();
        self.project(&mut residual);
        0.5 * l0_core::kernels::dot(&residual, &residual) * self.decay.signal_unit.powi(2)
    }

    /// Each segment with its rows.
    fn spans(&self) -> impl Iterator<Item = (&Segment, std::ops::Range<usize>)> {
        let ends = self.segments.iter().skip(1).map(|it| it.start).chain([self.decay.signal.len()]);
        self.segments.iter().zip(ends).map(|(segment, end)| (segment, segment.start..end))
    }

    /// Takes from `values` their best fit by these spikes, and makes them 0 on the missing rows.
    pub fn project(&self, values: &mut [f64]) {
        let (signal, factor) = (&self.decay.signal, self.decay.factor);
        let hide = |values: &mut [f64]| {
            values
                .iter_mut()
                .zip(signal)
                .for_each(|(value, sample)| *value = if sample.is_nan() { 0.0 } else { *value });
        };
        hide(values);
        for (segment, rows) in self.spans() {
            let cross = values[rows.clone()]
                .iter()
                .rev()
                .fold(0.0, |sum, value| faded(value + factor * sum));
            let mut level = cross / segment.norm;
            for value in &mut values[rows] {
                (*value, level) = (*value - level, faded(level * factor));
            }
        }
        hide(values);
    }

    /// For every so many places that have no spike: twice what one there would gain, of any sign,
    /// with the others refitted. Under white noise that is σ² times a χ².
    pub fn innovations(&self, every: usize) -> Vec<f64> {
        let (decay, mut residual) = (self.decay, self.decay.signal.clone());
        self.project(&mut residual);
        let quiet = 0..self.segments.first().map_or(residual.len(), |first| first.start);
        let spans = self.spans().map(|(segment, rows)| (segment.norm, rows));
        let mut found = Vec::new();
        for (whole, rows) in [(f64::INFINITY, quiet)].into_iter().chain(spans) {
            let mut sums = [0.0; 2];
            for row in rows.clone().rev() {
                let is_missing = decay.signal[row].is_nan();
                sums = step(decay.factor, sums, if is_missing { f64::NAN } else { residual[row] });
                if row % every == 0 && !is_missing && decay.onsets.contains(&row) {
                    let share =
                        decay.factor.powf(2.0 * (row - rows.start) as f64) * sums[1] / whole;
                    let square = (sums[0] * decay.signal_unit).powi(2) / (sums[1] * (1.0 - share));
                    found.extend((share < 1.0 - 1e-9).then_some(square));
                }
            }
        }
        found
    }

    /// The same without the spike that explains least.
    pub fn thinned(&self) -> Self {
        let mut segments = self.segments.clone();
        let loss = |&at: &usize| match at.checked_sub(1).map(|before| segments[before]) {
            Some(before) => {
                before.explained() + segments[at].explained()
                    - before.joined(&segments[at]).explained()
            }
            None => segments[0].explained(),
        };
        if let Some(weakest) = (0..segments.len()).min_by(|a, b| loss(a).total_cmp(&loss(b))) {
            let gone = segments.remove(weakest);
            segments[..weakest]
                .last_mut()
                .into_iter()
                .for_each(|before| *before = before.joined(&gone));
        }
        Self::pooled(self.decay, segments)
    }
}

/// Extends Σ γʲ·y and Σ γ²ʲ back by one row.
#[inline(always)]
fn step(factor: f64, [cross, norm]: [f64; 2], sample: f64) -> [f64; 2] {
    let (sample, weight) = if sample.is_nan() { (0.0, 0.0) } else { (sample, 1.0) };
    [faded(sample + factor * cross), faded(weight + factor * factor * norm)]
}

#[inline(always)]
fn faded(value: f64) -> f64 {
    if value.abs() < FADED { 0.0 } else { value }
}
