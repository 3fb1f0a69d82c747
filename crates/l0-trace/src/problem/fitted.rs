//! What an x makes of a trace.

use l0_core::kernels;

use super::event::{Event, Measured};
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
        if let Some(tau) = shape.and_then(Shape::decay_time) {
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

    /// Whether the kernel's taps mostly cancel, as an echo's do.
    pub(crate) fn oscillates(&self) -> bool {
        let taps = || self.kernel().iter();
        taps().sum::<f64>().abs() <= 0.5 * taps().map(|tap| tap.abs()).sum::<f64>()
    }

    /// Whether a spike can only raise the fit.
    pub(crate) fn only_rises(&self) -> bool {
        (0..self.variables()).all(|col| self.bounds().lower(col) == Some(0.0))
            && self.kernel().iter().all(|&tap| tap >= 0.0)
    }

    /// Whether `x` keeps to every limit on its amplitudes.
    pub(crate) fn admits(&self, x: &[f64]) -> bool {
        let is_allowed = |(col, &value): (usize, &f64)| {
            value == 0.0
                || (value.abs() >= self.min_magnitude()
                    && self.bounds().lower(col).is_none_or(|lower| lower <= value)
                    && self.bounds().upper(col).is_none_or(|upper| value <= upper))
        };
        x.iter().enumerate().all(is_allowed)
    }
}

impl Trace {
    /// Some `events` as named columns, each followed by its standard errors. `position` is in
    /// samples. With an axis or a sample rate, `time` and every length are in its units.
    #[doc(hidden)]
    pub fn tabulate(&self, events: &[Event]) -> Vec<(&'static str, Vec<f64>)> {
        let (vary, has_time) = (self.events().unwrap_or_default(), self.time_name().is_some());
        let step = |event: &Event| {
            let [from, to] = [-0.5, 0.5].map(|it| self.time(event.position.value + it));
            from.zip(to).map_or(1.0, |(from, to)| (to - from).abs())
        };
        let scaled = |event: &Event, Measured { value, error }| Measured {
            value: value * step(event),
            error: error * step(event),
        };
        let time = |event: &Event| {
            let value = self.time(event.position.value)?;
            Some(Measured { value, ..scaled(event, event.position) })
        };
        type Column<'a> = ([&'static str; 2], bool, &'a dyn Fn(&Event) -> Option<Measured>);
        let columns: [Column; 9] = [
            (["position", "position_error"], true, &|it| Some(it.position)),
            (["time", "time_error"], has_time, &time),
            (["amplitude", "amplitude_error"], true, &|it| Some(it.amplitude)),
            (["height", "height_error"], true, &|it| Some(it.height)),
            (["area", "area_error"], true, &|it| Some(scaled(it, it.area))),
            (["width", "width_error"], true, &|it| Some(scaled(it, it.width))),
            (["phase", "phase_error"], vary.phase, &|it| it.phase),
            (["stretch", "stretch_error"], vary.width, &|it| it.stretch),
            (["tail", "tail_error"], vary.tail, &|it| Some(scaled(it, it.tail?))),
        ];
        let pairs = columns.into_iter().filter(|column| column.1).map(|(names, _, of)| {
            let (values, errors) =
                events.iter().filter_map(of).map(|it| (it.value, it.error)).unzip();
            [(names[0], values), (names[1], errors)]
        });
        pairs.flatten().collect()
    }
}
