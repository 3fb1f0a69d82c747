//! The page of an image: what was proven, and a map of each abundance.

use std::time::Duration;

use l0solve::{Problem, Status};

use crate::abundances::{Abundances, Use};
use crate::chart::{Axis, Chart, Colors, Raster};
use crate::page::{Column, Page, WIDTH};
use crate::text::{count, duration, number, percent, shorten};
use crate::{Report, proof};

const MOST_MAPS: usize = 12;
/// What a map's title, axes and colour scale take of its width and height.
const MARGINS: (f64, f64) = (122.0, 60.0);

impl Report {
    /// The page of an image, each of whose pixels was a response to `problem`.
    #[doc(hidden)]
    pub fn image(&self, problem: &Problem, found: &Abundances, elapsed: Duration) -> String {
        let (rows, cols) = (count(found.size.0), count(found.size.1));
        let (bands, spectra) = (count(problem.matrix().rows()), count(problem.matrix().cols()));
        let goal = proof::problem(problem);
        let subtitle =
            format!("{rows} × {cols} pixels, {bands} bands and {spectra} spectra. {goal}");
        let mut page = self.page(&subtitle, found.misfit.notice(problem, true));
        verdict(&mut page, found);
        let words = |ending: &str| ending[..1].to_uppercase() + &ending[1..].replace('_', " ");
        let endings: Vec<_> = found.endings.iter().map(|(it, n)| (words(it), n)).collect();
        let mut facts: Vec<_> = endings.iter().map(|(it, n)| (&it[..], count(n))).collect();
        facts.extend(found.misfit.residual().map(|(_, share)| ("Residual", percent(share))));
        facts.extend([("Nodes", count(found.nodes)), ("Time", duration(elapsed))]);
        page.facts(&facts);
        if found.solved > 0 {
            if let classes @ [_, ..] = &found.classes()[..] {
                abundances(&mut page, ["Classes", "Class"], found, classes);
            }
            let spectra = found.ranked().into_iter().map(|(col, used)| (self.name(col), used));
            abundances(&mut page, ["Abundances", "Spectrum"], found, &Vec::from_iter(spectra));
            page.heading("Fit");
            let mut maps = vec![map(
                found,
                "Root mean square residual",
                means(found, &found.residuals, Colors::Sequential),
            )];
            if found.unproven.iter().any(|&pixels| pixels > 0.0) {
                let shares = means(found, &found.unproven, Colors::Sequential).range(0.0, 1.0);
                maps.push(map(found, "Not proven", shares));
            }
            page.charts(&maps);
        }
        page.finish()
    }
}

/// A map and a row of the table for each of the `ranked`, which are of one `kind`.
fn abundances(
    page: &mut Page,
    [heading, kind]: [&str; 2],
    found: &Abundances,
    ranked: &[(String, &Use)],
) {
    page.heading(heading);
    if ranked.is_empty() {
        return page.paragraph("Every coefficient is zero.");
    }
    let shown = &ranked[..ranked.len().min(MOST_MAPS)];
    let values = shown.iter().flat_map(|(_, used)| used.map.iter().zip(&found.counts));
    let values = values.map(|(sum, pixels)| sum / pixels);
    let (low, high) = values.fold((0.0f64, 0.0f64), |(low, high), it| (low.min(it), high.max(it)));
    let (colors, low, high) = match low {
        ..0.0 => (Colors::Diverging, low.min(-high), high.max(-low)),
        _ => (Colors::Sequential, 0.0, high),
    };
    let mut words = String::from("The maps share one scale, and grey is no solution.");
    if found.cells != found.size {
        words += " Each cell is the mean of several pixels.";
    }
    if shown.len() < ranked.len() {
        words += &format!(" These are the {MOST_MAPS} most abundant of {}.", ranked.len());
    }
    page.paragraph(&words);
    let maps = shown
        .iter()
        .map(|(name, used)| map(found, name, means(found, &used.map, colors).range(low, high)));
    page.charts(&maps.collect::<Vec<_>>());

    let solved = found.solved as f64;
    let rows = ranked.iter().map(|(name, used)| {
        let share = percent(used.pixels as f64 / solved);
        vec![name.clone(), count(used.pixels), share, number(used.sum / solved)]
    });
    let numbers = ["Pixels", "Share of pixels", "Mean abundance"].map(Column::Numbers);
    page.table(&[&[Column::Words(kind)], &numbers[..]].concat(), rows, None);
}

fn verdict(page: &mut Page, found: &Abundances) {
    let ended = |ending: &str| found.endings.get(ending).copied().unwrap_or(0);
    let [free, boxed] = [Status::Optimal, Status::OptimalWithinBound].map(|it| ended(it.as_str()));
    let with_data = found.size.0 * found.size.1 - ended("no_data");
    if with_data > 0 && free + boxed == with_data {
        let status = if boxed > 0 { Status::OptimalWithinBound } else { Status::Optimal };
        let within = if boxed > 0 { " inside the box that the solver chose" } else { "" };
        let detail = format!("In every pixel that has data, no x does better{within}.");
        page.verdict(true, proof::headline(status), &detail);
    } else {
        let (proven, all) = (count(free + boxed), count(with_data));
        let detail = format!("Of {all} pixels with data, {proven} have a proven optimum.");
        page.verdict(false, "Not proven everywhere.", &detail);
    }
}

/// The mean of each cell, from its sum.
fn means(found: &Abundances, sums: &[f64], colors: Colors) -> Raster {
    let (rows, cols) = found.cells;
    Raster::from_fn(rows, cols, colors, |row, col| {
        sums[row * cols + col] / found.counts[row * cols + col]
    })
}

fn map(found: &Abundances, title: &str, raster: Raster) -> Chart {
    let (rows, cols) = (found.size.0 as f64, found.size.1 as f64);
    let width = if cols > 2.0 * rows { WIDTH / 2 } else { WIDTH / 3 };
    let height = ((f64::from(width) - MARGINS.0) * rows / cols).clamp(60.0, 500.0) + MARGINS.1;
    let across = Axis::integer("").range(-0.5, cols - 0.5);
    Chart::new(across, Axis::integer("").range(rows - 0.5, -0.5))
        .title(shorten(title, 28))
        .size(width, height as u32)
        .raster(raster)
        .square_cells()
}
