//! The page of an image, whose pixels Python solves a block at a time, here or on a cluster.

use std::time::Duration;

use l0_report::Abundances;
use l0_request::solve::Request;
use l0solve::{Problem, Solution, Status};
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;

use crate::call::{Answer, Call, keyword};
use crate::input::{self, Table, Vector};
use crate::page::Page;

const STOPS: [Status; 7] = [
    Status::Optimal,
    Status::OptimalWithinBound,
    Status::Infeasible,
    Status::TimeLimit,
    Status::NodeLimit,
    Status::GapLimit,
    Status::PrecisionLimit,
];

/// The fields of a `Result` that the page draws.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Pixel<'py> {
    status: String,
    objective: f64,
    error: f64,
    x: Vector<'py>,
    nodes: u64,
}

#[pyclass(module = "l0solve._native")]
pub struct Scene {
    problem: Problem,
    found: Abundances,
}

#[pymethods]
impl Scene {
    #[new]
    fn new(
        matrix: Table<'_>,
        options: Call<'_>,
        size: (usize, usize),
        classes: Vec<String>,
    ) -> Answer<Self> {
        let problem = Request::read(&options)?.pose(input::matrix(&matrix))?;
        Ok(Self { problem, found: Abundances::new(size, matrix.shape()[1], classes) })
    }

    /// Adds the pixel at a row and column.
    fn add(&mut self, place: (usize, usize), pixel: Pixel<'_>, spectrum: Vector<'_>) {
        let status = STOPS.into_iter().find(|it| it.as_str() == pixel.status);
        let x = input::vector(&pixel.x);
        let mut solution = Solution::empty(status.unwrap_or(Status::Interrupted), x.len());
        (solution.objective, solution.error) = (pixel.objective, pixel.error);
        (solution.support, solution.coefficients) =
            x.into_iter().enumerate().filter(|&(_, value)| value != 0.0).unzip();
        solution.nodes = pixel.nodes;
        self.found.add(place, &self.problem, &input::vector(&spectrum), &solution);
    }

    /// Why the fit as a whole is in doubt, if it is.
    fn warning(&self) -> Option<String> {
        Some(self.found.misfit.notice(&self.problem, true)?.spelled(keyword))
    }

    /// The page, given the numbers of pixels that were not added.
    fn page(&self, no_data: usize, not_reached: usize, elapsed: Duration) -> Page {
        let (problem, mut found) = (self.problem.clone(), self.found.clone());
        let skipped = [("no_data", no_data), ("not_reached", not_reached)];
        for (reason, pixels) in skipped.into_iter().filter(|&(_, pixels)| pixels > 0) {
            found.skip(reason, pixels);
        }
        Page::new(Vec::new(), move |report| report.image(&problem, &found, elapsed))
    }
}
