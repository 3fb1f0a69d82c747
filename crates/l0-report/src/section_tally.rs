//! What is kept of each of several traces, for the summary and the page.

use std::collections::BTreeMap;

use l0solve::notice::Notice;
use l0solve::{Deconvolution, Mode, Remark, Trace};

use crate::chart::{Colors, Raster};
use crate::text::{count, number, percent};
use crate::{model, trace_plots};

/// The most traces whose figures are kept for the table.
const MOST_LISTED: usize = 1000;
/// The most events that are listed, and that are marked on the image.
const MOST_EVENTS: [usize; 2] = [100, 50_000];

/// What is kept of each trace's result for the summary and the page. Its size is bounded.
#[derive(Clone, Debug)]
pub struct Section {
    pub(crate) posed: Trace,
    pub(crate) traces: usize,
    pub(crate) done: usize,
    pub(crate) spikes: Raster,
    /// The number of spikes, and the sum of their sizes.
    pub(crate) sizes: (usize, f64),
    pub(crate) endings: BTreeMap<&'static str, usize>,
    /// The first remark of each kind, its trace, and how many traces have one.
    pub(crate) remarks: Vec<(Remark, usize, usize)>,
    pub(crate) rows: Vec<Vec<String>>,
    /// What the fits leave of the signals, and its sum of squares.
    pub(crate) residual: Option<(Raster, f64)>,
    /// The number of events; the first of them as rows under headings; and more as a trace and a time.
    pub(crate) events: usize,
    pub(crate) listed: Vec<Vec<String>>,
    pub(crate) marks: Vec<(f64, f64)>,
}

impl Section {
    /// For so many `traces`, each `posed` alike.
    pub fn new(posed: &Trace, traces: usize) -> Self {
        let (rows, cols) = arranged(posed, traces, posed.signal().len());
        let (done, sizes, endings, remarks, table) = Default::default();
        let spikes = Raster::new(rows, cols, Colors::Diverging);
        let (residual, events, marks) = Default::default();
        let mut listed = model::events(posed, &[]);
        listed[0].insert(0, "trace".into());
        let posed = posed.clone();
        Self {
            posed,
            traces,
            done,
            spikes,
            sizes,
            endings,
            remarks,
            rows: table,
            residual,
            events,
            listed,
            marks,
        }
    }

    /// As [`add`](Self::add), for a result that comes with its own `trace`. The page then shows the
    /// residual too.
    pub fn add_with(&mut self, trace: &Trace, found: &Deconvolution) {
        let (index, (rows, cols)) = (self.done, arranged(trace, self.traces, trace.signal().len()));
        let (raster, squares) =
            self.residual.get_or_insert_with(|| (Raster::new(rows, cols, Colors::Diverging), 0.0));
        let fitted =
            found.events.as_ref().map_or_else(|| found.fitted(trace), |it| it.fitted.clone());
        for (sample, (value, fitted)) in trace.signal().iter().zip(fitted).enumerate() {
            let (row, col) = arranged(trace, index, sample);
            raster.add(row, col, value - fitted);
            *squares += if value.is_nan() { 0.0 } else { (value - fitted).powi(2) };
        }
        self.add(Some(found));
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
                trace_plots::places(&self.posed, found).map(|(at, size)| (at as usize, size));
            for (sample, size) in (0..samples).map(|at| (at, 0.0)).chain(spikes) {
                let (row, col) = arranged(&self.posed, index, sample.min(samples - 1));
                self.spikes.add(row, col, size);
            }
            self.sizes.0 += solution.support.len();
            self.sizes.1 += solution.coefficients.iter().map(|size| size.abs()).sum::<f64>();
            let events = found.events.as_ref().map_or(&[][..], |events| &events.list);
            let [listed, marked] =
                MOST_EVENTS.map(|most| most.saturating_sub(self.events).min(events.len()));
            let rows = model::events(&self.posed, &events[..listed]).into_iter().skip(1);
            self.listed.extend(rows.map(|row| [vec![count(index)], row].concat()));
            let place =
                |position| trace_plots::at(&self.posed, trace_plots::place(&self.posed, position));
            self.marks
                .extend(events[..marked].iter().map(|it| (index as f64, place(it.position.value))));
            self.events += events.len();
            let mut remarks = found.remarks.clone();
            remarks.dedup_by_key(|remark| remark.notice().kind);
            for remark in remarks {
                match self
                    .remarks
                    .iter_mut()
                    .find(|known| known.0.notice().kind == remark.notice().kind)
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
pub(crate) fn arranged<T>(posed: &Trace, trace: T, sample: T) -> (T, T) {
    if posed.mode() == Mode::Causal { (trace, sample) } else { (sample, trace) }
}
