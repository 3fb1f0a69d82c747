//! Simulated recordings with the faults of real ones.

use l0_oracle::Generator;
use l0solve::*;

pub struct Scene {
    pub places: Vec<usize>,
    pub signal: Vec<f64>,
}

/// A standard normal number, near enough.
pub fn normal(random: &mut Generator) -> f64 {
    (0..12).map(|_| random.between(-0.5, 0.5)).sum()
}

pub fn taps(shape: &str, samples: usize) -> Vec<f64> {
    Trace::of_shape(vec![0.0; samples], shape.parse().unwrap()).unwrap().kernel().to_vec()
}

impl Scene {
    /// Spikes of 0.6 to 1.4 whose distances are in `gaps`; of both signs unless they are causal.
    pub fn new(shape: &str, samples: usize, gaps: [usize; 2], noise: f64, seed: u64) -> Self {
        let (random, shape) = (&mut Generator::new(seed), shape.parse::<Shape>().unwrap());
        let next = |at: &usize| Some(at + gaps[0] + random.below(gaps[1] - gaps[0]));
        let places = std::iter::successors(Some(40), next).take_while(|&at| at + 40 < samples);
        let places = Vec::from_iter(places);
        let signs = if shape.mode() == Mode::Causal { [-1.0; 2] } else { [-1.0, 1.0] };
        let sizes =
            Vec::from_iter(places.iter().map(|_| random.pick(&signs) * random.between(0.6, 1.4)));
        let noise = Vec::from_iter((0..samples).map(|_| noise * normal(random)));
        Self { signal: Trace::of_shape(noise, shape).unwrap().residual(&places, &sizes), places }
    }

    pub fn plus(mut self, mut more: impl FnMut(f64) -> f64) -> Self {
        self.signal.iter_mut().zip(0..).for_each(|(sample, at)| *sample += more(f64::from(at)));
        self
    }

    pub fn with_shape(&self, shape: &str) -> Trace {
        Trace::of_shape(&self.signal[..], shape.parse().unwrap()).unwrap()
    }

    /// Deconvolves with no search for a proof, and requires an F1 score of 0.9 within one sample.
    #[track_caller]
    pub fn recovered_by(&self, trace: &Trace) -> Deconvolution {
        let found = Solver::new().threads(1).node_limit(0).deconvolve(trace).unwrap();
        let (support, planted) = (&found.solution.support, self.places.len());
        let hits =
            self.places.iter().filter(|&&at| support.iter().any(|it| it.abs_diff(at) <= 1)).count();
        assert!(
            20 * hits >= 9 * (planted + support.len()),
            "{hits} of {planted} among {}",
            support.len()
        );
        found
    }
}
