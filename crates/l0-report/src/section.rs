//! The page of several traces: the signals and their spikes as images.

use std::time::Duration;

use l0solve::{Matrix, Mode, Status, Trace};

use crate::chart::{Axis, BLACK, Chart, Colors, Raster, Series};
use crate::page::{Column, WIDTH};
use crate::section_tally::{Section, arranged};
use crate::text::{count, duration, percent};
use crate::{Report, deconvolution, model, proof, trace_plots};

/// The colours end at so many times the root mean square of a signal, or the mean size of a spike.
const CONTRAST: f64 = 3.0;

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
        facts.extend(found.posed.events().map(|_| ("Events", count(found.events))));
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
            let ends = |count: usize| (-0.5, count as f64 - 0.5);
            let (traces, samples) = (ends(found.traces), ends(signals.rows()));
            let numbers = |from, to| Axis::integer("trace, from 0").range(from, to);
            let times = |from, to| trace_plots::along(&found.posed, true, from, to);
            let axes = match settled.mode() {
                Mode::Causal => (times(samples.0, samples.1), numbers(traces.1, traces.0)),
                _ => (numbers(traces.0, traces.1), times(samples.1, samples.0)),
            };
            let (width, height) =
                if settled.mode() == Mode::Causal { (WIDTH, 340) } else { (WIDTH / 3, 760) };
            let raster = if typical > 0.0 {
                raster.range(-CONTRAST * typical, CONTRAST * typical)
            } else {
                raster
            };
            Chart::new(axes.0, axes.1).title(title).size(width, height).raster(raster)
        };
        let typical = (squares.0 / squares.1).sqrt();
        let mut images = vec![image("Signal", raster.clone(), typical)];
        if found.posed.events().is_some() {
            let dots = found.marks.iter().map(|&(trace, time)| arranged(settled, time, trace));
            let dots = Series::markers(dots).color(BLACK).width(0.9);
            images.push(image("Events", raster, typical).series(dots));
        } else {
            images.push(image(
                "Spikes",
                found.spikes.clone(),
                found.sizes.1 / found.sizes.0 as f64 / 2.0,
            ));
        }
        let mut words =
            String::from("Each trace is drawn less its mean. Grey is missing, or has no result.");
        if let Some((residual, left)) = &found.residual {
            images.push(image("Residual", residual.clone(), typical));
            words += &format!(
                " The residual has the signal's colours, and {} of its energy.",
                percent(left / squares.0)
            );
        }
        page.heading("The section");
        page.paragraph(&words);
        page.charts(&images);
        if found.posed.events().is_some() {
            page.heading("Events");
            page.paragraph(model::LOCAL_OPTIMUM);
            deconvolution::list_events(&mut page, found.listed.clone());
            if found.events >= found.listed.len() {
                page.paragraph(&format!("There are {} in all.", count(found.events)));
            }
        }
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
