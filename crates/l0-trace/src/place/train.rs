//! A train of spikes, with its misfit and gradient kept up to date.

use std::ops::Range;

use crate::problem::region::Region;
use crate::problem::scaled::Scaled;

/// An x within the stated limits.
#[derive(Clone)]
pub(crate) struct Train<'a> {
    pub model: &'a Scaled,
    pub region: &'a Region,
    x: Vec<f64>,
    /// The negative gradient of the misfit: Aᵀy − Hx.
    correlation: Vec<f64>,
    misfit: f64,
    spikes: usize,
    /// The changes made during an [`attempt`](Self::attempt).
    journal: Option<Vec<Change>>,
}

#[derive(Clone)]
struct Change {
    col: usize,
    former: f64,
    rise: f64,
}

impl<'a> Train<'a> {
    /// The train nearest to `start`.
    pub fn new(model: &'a Scaled, region: &'a Region, start: &[f64]) -> Self {
        let x = start.iter().enumerate().map(|(col, &value)| region.clamp(col, value)).collect();
        let (correlation, misfit, spikes, journal) = Default::default();
        let mut train = Self { model, region, x, correlation, misfit, spikes, journal };
        train.refresh();
        train
    }

    pub fn in_user_units(model: &'a Scaled, region: &'a Region, start: &[f64]) -> Self {
        Self::new(model, region, &Vec::from_iter(start.iter().map(|it| it / model.amplitude_unit)))
    }

    pub fn x(&self) -> &[f64] {
        &self.x
    }

    pub fn correlation(&self) -> &[f64] {
        &self.correlation
    }

    /// f(x), the ridge included.
    pub fn misfit(&self) -> f64 {
        self.misfit
    }

    /// The number of non-zeros.
    pub fn spikes(&self) -> usize {
        self.spikes
    }

    /// The penalty form's objective.
    pub fn cost(&self, price: f64) -> f64 {
        self.misfit + price * self.spikes as f64
    }

    /// The non-zeros among `columns`, ascending.
    pub fn support_in(&self, columns: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        columns.filter(|&col| self.x[col] != 0.0)
    }

    pub fn support(&self) -> Vec<usize> {
        self.support_in(0..self.x.len()).collect()
    }

    /// The fall in misfit from a lone new spike at `col`, if its correlation were as given.
    pub fn gain(&self, col: usize, correlation: f64) -> f64 {
        let curvature = self.model.hessian(col, col);
        let amplitude = self.region.clamp(col, correlation / curvature);
        amplitude * (correlation - 0.5 * curvature * amplitude)
    }

    /// Sets one amplitude, which must lie in the box.
    pub fn set(&mut self, col: usize, value: f64) {
        let former = self.x[col];
        let step = value - former;
        if step == 0.0 {
            return;
        }
        let model = self.model;
        let rise = step * (0.5 * step * model.hessian(col, col) - self.correlation[col]);
        model.subtract_column(col, step, &mut self.correlation);
        self.x[col] = value;
        self.misfit += rise;
        self.spikes = self.spikes + usize::from(value != 0.0) - usize::from(former != 0.0);
        if let Some(journal) = &mut self.journal {
            journal.push(Change { col, former, rise });
        }
    }

    /// Keeps what `edit` does only if it lowers the cost by more than `margin`. Does not nest.
    pub fn attempt(&mut self, price: f64, margin: f64, edit: impl FnOnce(&mut Self)) -> bool {
        let spikes = self.spikes as f64;
        self.journal = Some(Vec::new());
        edit(self);
        let journal = self.journal.take().unwrap_or_default();
        // Summed apart from the whole misfit, which would drown a small change.
        let rise: f64 = journal.iter().map(|change| change.rise).sum();
        let is_better = rise + price * (self.spikes as f64 - spikes) < -margin;
        if !is_better {
            journal.iter().rev().for_each(|change| self.set(change.col, change.former));
        }
        is_better
    }

    /// Recomputes everything from x, which clears the rounding that updates have gathered.
    pub fn refresh(&mut self) {
        let (model, support) = (self.model, self.support());
        self.correlation.clone_from(&model.projection);
        support
            .iter()
            .for_each(|&col| model.subtract_column(col, self.x[col], &mut self.correlation));
        (self.misfit, self.spikes) = (model.misfit(&self.x), support.len());
    }
}
