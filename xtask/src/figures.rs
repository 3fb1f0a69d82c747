//! The paper's Figures 1 and 2, drawn from paths that the `homotopy` crate follows.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use homotopy::{Breakpoint, Event, Homotopy, Lasso, Matrix, Target};
use instances::Instance;
use l0_report::chart::{Axis, BLACK, Chart, Series};

use crate::checkout::workspace;

/// Figure 2's toy problem, chosen so that all five kinds of event occur, well apart.
const MATRIX: [[f64; 5]; 5] = [
    [-1.6, 2.3, 3.1, 6.5, 2.5],
    [5.2, -8.9, 1.5, -2.6, 2.0],
    [-0.1, -4.0, -5.3, 1.5, 7.4],
    [6.5, 1.7, 6.3, -6.7, -7.7],
    [-1.0, -0.3, -2.4, -2.3, -5.0],
];
const RESPONSE: [f64; 5] = [-0.4, 32.0, -7.3, 21.3, -1.2];
const FORCED: [usize; 2] = [3, 4];
const BOUND: f64 = 2.0;

#[derive(Args)]
pub struct Options {
    /// Where the SVG files go [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let folder = options.out.clone().unwrap_or_else(|| workspace().join("target/bench"));
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (name, svg) in [("path-and-pareto.svg", path_and_pareto()?), ("path-events.svg", events()?)]
    {
        let path = folder.join(name);
        fs::write(&path, svg).with_context(|| format!("cannot write {}", path.display()))?;
        eprintln!("wrote {}", path.display());
    }
    Ok(())
}

/// From the first event down to λ = 0.
fn whole_path(lasso: &Lasso, forced: &[usize]) -> Vec<Breakpoint> {
    let mut homotopy = Homotopy::new(lasso);
    forced.iter().for_each(|&variable| homotopy.force(variable));
    let (path, _) = homotopy.path(Target::lambda(0.0));
    path.into_iter().skip_while(|point| point.event.is_none()).collect()
}

/// One line for each variable, over λ from 0 to a little past the first event.
fn path_chart(
    path: &[Breakpoint],
    heights: Axis,
    style: impl Fn(usize, Series) -> Series,
) -> Chart {
    let (start, end) = (&path[0].x, 1.08 * path[0].lambda);
    let chart =
        Chart::new(Axis::linear("λ (the path runs from right to left)").range(0.0, end), heights);
    (0..start.len()).fold(chart, |chart, variable| {
        let points = path.iter().map(|point| (point.lambda, point.x[variable]));
        let line = Series::line([(end, start[variable])].into_iter().chain(points));
        chart.series(style(variable, line))
    })
}

/// Figure 1: a lasso path, and the trade-off between error and norm along it.
fn path_and_pareto() -> Result<String> {
    let instance = Instance::subset(10, 6, 4, 1)?;
    // The box is wide enough to play no part.
    let lasso = Lasso::new(instance.matrix().clone(), instance.response(), &[-1e3; 6], &[1e3; 6])?;
    let path = whole_path(&lasso, &[]);
    let chart =
        path_chart(&path, Axis::linear("x*(λ)"), |at, line| line.name(format!("x{}", at + 1)));
    let left = path.iter().fold(chart, |chart, point| chart.guide(point.lambda, ""));

    // The error is quadratic between breakpoints, so the curve needs points of its own.
    let mut homotopy = Homotopy::new(&lasso);
    let lambdas = (0..=200).rev().map(|step| path[0].lambda * f64::from(step) / 200.0);
    let curve = lambdas.flat_map(|lambda| homotopy.path(Target::lambda(lambda)).0);
    let place = |point: &Breakpoint| (point.norm, point.error);
    let right = Chart::new(Axis::linear("‖x*‖₁"), Axis::linear("½‖y − Ax*‖²"))
        .series(Series::line(curve.map(|point| place(&point))).name("λ falling to 0"))
        .series(Series::markers(path.iter().map(place)).name("breakpoints").color(BLACK));
    let charts = [left.title("Solution path"), right.title("Pareto curve")];
    Ok(Chart::grid(&charts.map(|chart| chart.size(500, 380)), 2))
}

/// The paper's letter for an event.
fn letter(event: Event) -> &'static str {
    match event {
        Event::Enters(_) => "a",
        Event::Vanishes(_) => "b",
        Event::Saturates(_) => "c",
        Event::FreeUnsaturates(_) => "d",
        Event::ForcedUnsaturates(_) => "e",
        _ => "?",
    }
}

fn toy_path() -> Result<Vec<Breakpoint>> {
    let lasso = Lasso::new(Matrix::from_rows(&MATRIX), &RESPONSE, &[-BOUND; 5], &[BOUND; 5])?;
    Ok(whole_path(&lasso, &FORCED))
}

/// Figure 2: a path with forced variables and a box, with its events circled.
fn events() -> Result<String> {
    let path = toy_path()?;
    let heights =
        Axis::linear(format!("x*(λ), within ±{BOUND}")).range(-1.25 * BOUND, 1.25 * BOUND);
    let mut chart = path_chart(&path, heights, |at, line| match FORCED.contains(&at) {
        true => line.name(format!("x{} (forced)", at + 1)).dashed(),
        false => line.name(format!("x{}", at + 1)),
    });
    let mut rings = Vec::new();
    for (point, event) in path.iter().filter_map(|point| Some((point, point.event?))) {
        let height = point.x[event.variable()];
        chart = chart.guide(point.lambda, "").note(point.lambda, height, letter(event));
        rings.push((point.lambda, height));
    }
    let title = "Events: a enters, b vanishes, c reaches the box, d (free) or e (forced) leaves it";
    Ok(chart.series(Series::rings(rings).color(BLACK)).title(title).size(760, 440).to_svg())
}

#[test]
fn the_toy_path_has_all_five_events() {
    let letters: String =
        toy_path().unwrap().iter().filter_map(|at| at.event.map(letter)).collect();
    assert!("abcde".chars().all(|kind| letters.contains(kind)), "{letters}");
}
