//! The spikes, the kernel and the baseline, as far as they are known.

use std::rc::Rc;

use l0_core::kernels;

use super::adjust::{self, Step};
use super::family::Kernels;
use super::guess;
use super::placer::Placer;
use super::spline::Spline;
use crate::kernel::mode::Mode;
use crate::kernel::shape::Shape;
use crate::problem::baseline::Baseline;
use crate::problem::trace::Trace;
use crate::problem::watch::Watch;

/// At one price, the spikes and the rest are fitted in turn at most so many times.
const MOST_TURNS: usize = 4;
/// A step that raises the misfit is halved at most so many times.
const MOST_HALVINGS: usize = 3;
/// A drift gets new knots when the kernel's width asks for so many times more, or fewer.
const RESPACING: f64 = 1.5;

#[derive(Clone)]
pub(crate) struct Draft<'a> {
    /// The trace as the user stated it.
    pub stated: &'a Trace,
    /// The same with the present kernel, and the present baseline taken off.
    pub trace: Rc<Trace>,
    pub placer: Rc<Placer>,
    pub family: Kernels,
    pub spline: Spline,
    pub x: Vec<f64>,
    pub watch: &'a Watch<'a>,
}

impl<'a> Draft<'a> {
    /// The first guess, from the spikes `x`. `None` if the time runs out.
    pub fn new(stated: &'a Trace, x: Vec<f64>, watch: &'a Watch) -> Option<Self> {
        let family = match stated.shape() {
            _ if !stated.estimates_kernel() => Kernels::Fixed,
            Some(shape) if stated.kernel().is_empty() => {
                Kernels::Shape(guess::shape(shape, stated.signal()))
            }
            Some(shape) => Kernels::Shape(shape),
            None => Kernels::Free(stated.kernel().to_vec()),
        };
        let samples = stated.signal().len();
        let (kernel, shape) =
            family.kernel(samples).unwrap_or_else(|| (stated.kernel().to_vec(), stated.shape()));
        let spline = spline_for(stated, &kernel, shape);
        Self::of(stated, family, spline, x, watch)
    }

    /// The same with no baseline, and the kernel chosen from a `family`.
    pub fn plain(
        stated: &'a Trace,
        family: Kernels,
        x: Vec<f64>,
        watch: &'a Watch,
    ) -> Option<Self> {
        Self::of(stated, family, Spline::default(), x, watch)
    }

    /// The same with a richer `baseline`.
    pub fn with_baseline(&self, baseline: Baseline) -> Draft<'_> {
        let spline =
            Spline::new(baseline, self.trace.signal().len(), self.trace.breaks(), self.width());
        Draft { stated: &self.trace, spline, ..self.clone() }
    }

    fn of(
        stated: &'a Trace,
        family: Kernels,
        spline: Spline,
        x: Vec<f64>,
        watch: &'a Watch,
    ) -> Option<Self> {
        let mut signal = stated.signal().to_vec();
        signal.iter_mut().zip(spline.values()).for_each(|(sample, level)| *sample -= level);
        let mut trace = stated.clone().on(signal);
        if let Some((kernel, shape)) = family.kernel(stated.signal().len()) {
            trace = trace.with_kernel(kernel, shape);
        }
        let placer = Rc::new(Placer::new(&trace, watch)?);
        Some(Self { stated, trace: Rc::new(trace), placer, family, spline, x, watch })
    }

    /// Whether there is a baseline or a kernel to fit.
    pub fn is_adjustable(&self) -> bool {
        self.family.unknowns() + self.spline.weights.len() > 0
    }

    pub fn spikes(&self) -> usize {
        self.x.iter().filter(|&&value| value != 0.0).count()
    }

    /// The number of samples that are not missing.
    pub fn observed(&self) -> f64 {
        self.trace.signal().iter().filter(|sample| !sample.is_nan()).count() as f64
    }

    /// The squared norm of each spike's whole wavelet.
    pub fn energies(&self) -> impl Iterator<Item = f64> {
        let norm = kernels::dot(self.trace.kernel(), self.trace.kernel()).sqrt();
        self.x.iter().filter(|&&value| value != 0.0).map(move |value| (norm * value).powi(2))
    }

    /// ½‖y − Ax‖².
    pub fn error(&self) -> f64 {
        self.trace.error(&self.x)
    }

    /// The samples over which the kernel resembles itself.
    pub fn width(&self) -> f64 {
        width(self.trace.kernel(), self.trace.shape())
    }

    pub fn place(&mut self, price: f64) {
        self.placer.place(&mut self.x, Some(price), self.watch);
    }

    /// Places the spikes, in turn with fitting the baseline and the kernel.
    pub fn fit(&mut self, price: f64) {
        for _ in 0..MOST_TURNS {
            self.place(price);
            if self.adjust() <= price {
                break;
            }
        }
    }

    /// What the spikes' present places say of the baseline and the kernel.
    pub fn step(&self) -> Step {
        adjust::step(
            &self.trace,
            &self.x,
            (&self.spline, &self.family),
            &self.placer.projector(&self.x),
            self.watch,
        )
    }

    /// Refits the baseline, the kernel and the amplitudes. Returns by how much the error fell.
    pub fn adjust(&mut self) -> f64 {
        if !self.is_adjustable() {
            return 0.0;
        }
        self.respace();
        let (step, error) = (self.step(), self.error());
        let mut share = self.family.trust(&step.kernel);
        for _ in 0..=MOST_HALVINGS {
            let mut spline = self.spline.clone();
            spline.shift(share, &step.baseline);
            let change = Vec::from_iter(step.kernel.iter().map(|change| share * change));
            let family = self.family.moved(&change, self.stated.signal().len());
            let Some(moved) = self.refitted(family, spline).filter(|_| step.gain > 0.0) else {
                break;
            };
            let gain = error - moved.error();
            if gain > 0.0 {
                *self = moved;
                return gain;
            }
            share /= 2.0;
        }
        0.0
    }

    fn refitted(&self, family: Kernels, spline: Spline) -> Option<Self> {
        let mut draft = Self::of(self.stated, family, spline, self.x.clone(), self.watch)?;
        draft.placer.place(&mut draft.x, None, self.watch);
        Some(draft)
    }

    fn respace(&mut self) {
        if self.family.unknowns() == 0 || !self.spline.is_drift() {
            return;
        }
        let mut spline = Spline::new(
            Baseline::Drift,
            self.stated.signal().len(),
            self.stated.breaks(),
            self.width(),
        );
        let ratio = spline.weights.len() as f64 / self.spline.weights.len() as f64;
        if ratio.max(ratio.recip()) > RESPACING {
            spline = spline_for(self.stated, self.trace.kernel(), self.trace.shape());
            spline.follow(&self.spline);
            if let Some(respaced) = self.refitted(self.family.clone(), spline) {
                *self = respaced;
            }
        }
    }
}

/// The `stated` baseline, at its start, for this kernel.
fn spline_for(stated: &Trace, kernel: &[f64], shape: Option<Shape>) -> Spline {
    let (signal, width) = (stated.signal(), width(kernel, shape));
    let mut spline = Spline::new(stated.baseline(), signal.len(), stated.breaks(), width);
    // A sudden onset cannot fill a hole smoothly, so the misfit is enough to hold the baseline up.
    if stated.only_rises()
        && stated.mode() != Mode::Causal
        && stated.shape() != Some(Shape::Ricker(None))
    {
        spline.rest_on(signal);
    }
    spline
}

fn width(kernel: &[f64], shape: Option<Shape>) -> f64 {
    match shape.and_then(Shape::decay_time) {
        Some(tau) if tau.is_finite() => tau.max(1.0),
        Some(_) => kernel.len() as f64,
        None => redundancy(kernel),
    }
}

/// The sum of the squares of a kernel's autocorrelation: the samples per independent one in a
/// signal with its spectrum.
pub(crate) fn redundancy(kernel: &[f64]) -> f64 {
    let (norm, every) = (kernels::dot(kernel, kernel), kernel.len().div_ceil(2048));
    let squares = (0..kernel.len())
        .step_by(every)
        .map(|lag| (kernels::dot(&kernel[lag..], kernel) / norm).powi(2));
    (every as f64 * (2.0 * squares.sum::<f64>() - 1.0)).max(1.0)
}
