//! Least squares within limits: a system as the factor of the bounded fit.

use l0_core::kernels::{axpy, dot};
use l0_core::proof::Floor;
use l0_core::tolerance;
use l0_search::fit::{ActiveSet, Basis, Factor};

use crate::search::terms::fitter::Stop;
use crate::search::tree::system::{System, least_rss};

/// The coefficients, the distance that they leave, and a floor under its square.
pub(super) type Fit = (Vec<f64>, f64, Floor);

/// `None` if told to stop.
pub(super) fn fit(system: &System, limits: Vec<[f64; 2]>, stop: Stop) -> Option<Fit> {
    let mut factor =
        Columns { system, basis: Basis::repeating(), members: vec![], residual: vec![] };
    let mut fit = ActiveSet::default();
    fit.limits = limits;
    // The basis tells dependence to the last digit, so a column that it drops can gain nothing.
    let has_converged = fit.solve(&mut factor, stop);
    let residual = factor.residual_of(&fit.x);
    let distance = dot(&residual, &residual).sqrt();
    let floor = if has_converged { least_rss(distance, &fit.x) } else { Floor::ZERO };
    (!stop()).then_some((fit.x, distance, floor))
}

struct Columns<'a> {
    system: &'a System,
    basis: Basis,
    members: Vec<usize>,
    residual: Vec<f64>,
}

impl Columns<'_> {
    fn residual_of(&self, x: &[f64]) -> Vec<f64> {
        let mut residual = self.system.response().to_vec();
        for (variable, &value) in x.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            axpy(-value, self.system.column(variable), &mut residual);
        }
        residual
    }
}

impl Factor for Columns<'_> {
    fn factor(&mut self, members: &[usize]) -> usize {
        let Self { system, basis, .. } = self;
        basis.truncate(self.members.iter().zip(members).take_while(|(a, b)| a == b).count());
        members[basis.len()..]
            .iter()
            .all(|&it| basis.try_push(system.column(it), system.noise[it]));
        members[..basis.len()].clone_into(&mut self.members);
        basis.len()
    }

    fn minimize(&mut self, held: &[f64], values: &mut Vec<f64>) {
        self.basis.project(&self.residual_of(held));
        self.basis.residual().clone_into(&mut self.residual);
        self.basis.coefficients().clone_into(values);
    }

    fn correlate(&mut self, _: &[f64]) -> f64 {
        // A nearly dependent column gains much from a pull so small that its sign is rounding.
        -64.0 * tolerance::ROUNDING * dot(&self.residual, &self.residual).sqrt()
    }

    fn correlation(&self, _: &[f64], variable: usize) -> f64 {
        dot(self.system.column(variable), &self.residual)
    }

    fn rounding(&self) -> f64 {
        tolerance::ROUNDING
    }
}
