//! The page of several traces: the signals and their spikes as images.

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::time::Duration;

use l0solve::notice::Notice;
use l0solve::{Deconvolution, Matrix, Mode, Remark, Status, Trace};

use crate::chart::{Axis, Chart, Colors, Raster};
use crate::page::{Column, WIDTH};
use crate::text::{count, duration, number, percent};
use crate::{Report, deconvolution, model, proof};

/// The colours end at so many times the root mean square of a signal, or the mean size of a spike.
const CONTRAST: f64 = 3.0;
/// The most traces whose figures are kept for the table.
const MOST_LISTED: usize = 1000;

/// What is kept of each trace's result for the summary and the page. Its size is bounded.
#[derive(Clone, Debug)]
pub struct Section {
    posed: Trace,
    traces: usize,
    done: usize,
    spikes: Raster,
    /// The number of spikes, and the sum of their sizes.
    sizes: (usize, f64),
    endings: BTreeMap<&'static str, usize>,
    /// The first remark of each kind, its trace, and how many traces have one.
    remarks: Vec<(Remark, usize, usize)>,
    rows: Vec<Vec<String>>,
}

impl Section {
    /// For so many `traces`, each `posed` alike.
    pub fn new(posed: &Trace, traces: usize) -> Self {
        let (rows, cols) = arranged(posed, traces, posed.signal().len());
        let (done, sizes, endings, remarks, table) = Default::default();
        let spikes = Raster::new(rows, cols, Colors::Diverging);
        Self { posed: posed.clone(), traces, done, spikes, sizes, endings, remarks, rows: table }
    }

    /// Adds the next trace's result; `None` if the trace was refused.
    pub fn add(&mut self, found: Option<&Deconvolution>) {
        let index = self.done;
        self.done += 1;
        let ending = found.map_or("error", |found| found.solution.status.as_str());
        *self.endings.entry(ending).or_default() += 1;
        let mut row = vec![ending.to_owned()];
        if let Some(found) = found {
            let (solution, samples) = (&found.solution, self.posed.signal().len());
            let spikes =
                deconvolution::places(&self.posed, found).map(|(at, size)| (at as usize, size));
            for (sample, size) in (0..samples).map(|at| (at, 0.0)).chain(spikes) {
                let (row, col) = arranged(&self.posed, index, sample.min(samples - 1));
                self.spikes.add(row, col, size);
            }
            self.sizes.0 += solution.support.len();
            self.sizes.1 += solution.coefficients.iter().map(|size| size.abs()).sum::<f64>();
            for &remark in &found.remarks {
                match self
                    .remarks
                    .iter_mut()
                    .find(|known| discriminant(&known.0) == discriminant(&remark))
                {
                    Some(known) => known.2 += 1,
                    None => self.remarks.push((remark, index, 1)),
                }
            }
            let noise = found.noise.map(number).unwrap_or_default();
            row.extend([
                count(solution.support.len()),
                percent(solution.gap()),
                noise,
                model::kernel(&self.posed, found),
            ]);
        }
        self.rows.extend((index < MOST_LISTED).then_some(row));
    }

    /// One notice for each kind of remark.
    pub fn remarks(&self) -> Vec<Notice> {
        let notice = |&(remark, first, traces): &(Remark, usize, usize)| match traces {
            1 => remark.notice().of(format_args!("trace {first}")),
            _ => remark.notice().of(format_args!("{traces} traces, such as trace {first}")),
        };
        self.remarks.iter().map(notice).collect()
    }
}

/// A trace and a sample as a row and a column. Time runs across for transients, and down for echoes.
fn arranged<T>(posed: &Trace, trace: T, sample: T) -> (T, T) {
    if posed.mode() == Mode::Causal { (trace, sample) } else { (sample, trace) }
}

impl Report {
    /// The page of the columns of `signals`, each of which was deconvolved as `settled`.
    #[doc(hidden)]
    pub fn section(
        &self,
        settled: &Trace,
        signals: &Matrix,
        found: &Section,
        elapsed: Duration,
    ) -> String {
        let (traces, samples) = (count(found.traces), count(signals.rows()));
        let goal =
            settled.sparsity().map(|it| proof::goal(it, settled.ridge())).unwrap_or_default();
        let mut page = self.page(
            &format!("{traces} traces of {samples} samples, mode {}. {goal}", settled.mode()),
            [],
        );
        let ended = |status: Status| found.endings.get(status.as_str()).copied().unwrap_or(0);
        let proven = ended(Status::Optimal) + ended(Status::OptimalWithinBound);
        let headline = match ended(Status::OptimalWithinBound) {
            _ if proven < found.traces => "Not proven everywhere.",
            0 => proof::headline(Status::Optimal),
            _ => proof::headline(Status::OptimalWithinBound),
        };
        let detail = format!(
            "Of {traces} traces, {} have a proven optimum for their kernel and baseline.",
            count(proven)
        );
        page.verdict(proven == found.traces, headline, &detail);
        let mut facts: Vec<_> =
            found.endings.iter().map(|(&ending, traces)| (ending, count(traces))).collect();
        facts.extend([("Spikes", count(found.sizes.0)), ("Time", duration(elapsed))]);
        page.facts(&facts);

        let (rows, cols) = arranged(settled, found.traces, signals.rows());
        let (mut raster, mut squares) = (Raster::new(rows, cols, Colors::Diverging), (0.0, 0.0));
        for trace in 0..found.traces {
            let seen =
                || signals.column(trace).iter().enumerate().filter(|sample| sample.1.is_finite());
            let mean = seen().map(|sample| sample.1).sum::<f64>() / seen().count() as f64;
            for (sample, value) in seen() {
                let (row, col) = arranged(settled, trace, sample);
                raster.add(row, col, value - mean);
                squares = (squares.0 + (value - mean).powi(2), squares.1 + 1.0);
            }
        }
        let image = |title: &str, raster: Raster, typical: f64| {
            let (down, across) = arranged(settled, "trace, from 0", "sample, from 0");
            let axes = (
                Axis::integer(across).range(-0.5, cols as f64 - 0.5),
                Axis::integer(down).range(rows as f64 - 0.5, -0.5),
            );
            let (width, height) =
                if settled.mode() == Mode::Causal { (WIDTH, 340) } else { (WIDTH / 2, 760) };
            let raster = if typical > 0.0 {
                raster.range(-CONTRAST * typical, CONTRAST * typical)
            } else {
                raster
            };
            Chart::new(axes.0, axes.1).title(title).size(width, height).raster(raster)
        };
        page.heading("The section");
        page.paragraph("Each trace is drawn less its mean. Grey is missing, or has no result.");
        page.charts(&[
            image("Signal", raster, (squares.0 / squares.1).sqrt()),
            image("Spikes", found.spikes.clone(), found.sizes.1 / found.sizes.0 as f64 / 2.0),
        ]);
        if found.posed.estimates_kernel() && !settled.estimates_kernel() {
            deconvolution::draw_kernel(&mut page, "The shared kernel", settled.kernel());
        }

        page.heading("Traces");
        let name = |index: usize| self.names.get(index).cloned().unwrap_or_else(|| count(index));
        let rows = (0..found.done).map(|index| {
            [vec![name(index)], found.rows.get(index).cloned().unwrap_or_default()].concat()
        });
        let [spikes, gap, noise] = ["Spikes", "Gap", "Noise"].map(Column::Numbers);
        page.table(
            &[
                Column::Words("Trace"),
                Column::Words("Status"),
                spikes,
                gap,
                noise,
                Column::Words("Kernel"),
            ],
            rows,
            None,
        );
        page.finish()
    }
}
