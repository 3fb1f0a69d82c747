//! What an x makes of a trace.

use l0_core::kernels;

use super::samples;
use super::trace::Trace;
use crate::kernel::convolution::Convolution;
use crate::kernel::shape::Shape;

impl Trace {
    /// The signal less the convolution of the x with these `coefficients` on `support`. For an
    /// estimated kernel or a baseline, see [`Deconvolution::fitted`](crate::Deconvolution::fitted).
    pub fn residual(&self, support: &[usize], coefficients: &[f64]) -> Vec<f64> {
        let spikes = support.iter().copied().zip(coefficients.iter().copied());
        let fitted = self.convolved(self.kernel(), self.shape(), spikes);
        self.signal().iter().zip(fitted).map(|(sample, fitted)| sample - fitted).collect()
    }

    /// The residual of a whole x, with 0 for each missing sample.
    pub(crate) fn misfits(&self, x: &[f64]) -> Vec<f64> {
        let spikes = x.iter().copied().enumerate().filter(|spike| spike.1 != 0.0);
        let pairs = self.signal().iter().zip(self.convolved(self.kernel(), self.shape(), spikes));
        pairs.map(|(sample, fitted)| if sample.is_nan() { 0.0 } else { sample - fitted }).collect()
    }

    /// ½‖y − Ax‖².
    pub(crate) fn error(&self, x: &[f64]) -> f64 {
        let residual = self.misfits(x);
        0.5 * kernels::dot(&residual, &residual)
    }

    /// Some `spikes` convolved with a `kernel` that has this `shape`, over this trace's samples.
    pub(crate) fn convolved(
        &self,
        kernel: &[f64],
        shape: Option<Shape>,
        spikes: impl Iterator<Item = (usize, f64)>,
    ) -> Vec<f64> {
        let mut sum = vec![0.0; self.signal().len()];
        if let Some(Shape::Decay(Some(tau))) = shape {
            spikes.for_each(|(col, amplitude)| sum[col] += amplitude);
            let (factor, mut level) = ((-1.0 / tau).exp(), 0.0f64);
            for value in &mut sum {
                // Far smaller numbers would be slow to compute with.
                level = *value + if level.abs() > 1e-290 { factor * level } else { 0.0 };
                *value = level;
            }
        } else if !kernel.is_empty() {
            let matrix = Convolution::new(kernel, sum.len(), self.mode());
            for (col, amplitude) in spikes {
                let (rows, entries) = matrix.column(col);
                kernels::axpy(amplitude, entries, &mut sum[rows]);
            }
        }
        sum
    }

    /// ½‖y‖².
    pub(crate) fn energy(&self) -> f64 {
        samples::energy(self.signal())
    }

    /// Whether there is no ridge, and `x` keeps to every limit on its amplitudes.
    pub(crate) fn admits(&self, x: &[f64]) -> bool {
        let is_allowed = |(col, &value): (usize, &f64)| {
            value == 0.0
                || (value.abs() >= self.min_magnitude()
                    && self.bounds().lower(col).is_none_or(|lower| lower <= value)
                    && self.bounds().upper(col).is_none_or(|upper| value <= upper))
        };
        self.ridge() == 0.0 && x.iter().enumerate().all(is_allowed)
    }
}
