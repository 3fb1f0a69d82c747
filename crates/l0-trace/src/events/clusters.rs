//! Spikes that come in clusters, each of which one event would explain.

use super::propose::Templates;
use super::pulse::{Pulse, Wave};
use super::refine::{Care, Fit};
use super::sheet::Sheet;
use crate::estimate::draft::Draft;
use crate::kernel::mode::Mode;
use crate::problem::event::Vary;
use crate::problem::remark::Remark;

/// Spikes are in one cluster if each is within so many of the kernel's durations of the next.
const CLOSE: f64 = 2.0;
/// One event explains a cluster if it leaves no more than this share of the energy.
const LEFT: f64 = 0.2;
/// Such clusters are worth a remark if they hold this share of the spikes, and so many
/// spikes more than one each.
const SHARE: f64 = 0.4;
const SURPLUS: usize = 3;
/// At most so many clusters are tried.
const TRIED: usize = 16;

pub(crate) fn remark(draft: &Draft) -> Option<Remark> {
    let (trace, are_echoes) = (&*draft.trace, draft.trace.oscillates());
    // The rise of a transient takes a run of spikes, and that is no fault.
    (draft.spikes() > SURPLUS && (are_echoes || trace.mode() != Mode::Causal)).then_some(())?;
    let vary = if are_echoes {
        Vary::default().with_phase()
    } else {
        Vary::default().with_width().with_tail()
    };
    let pulse = Pulse::new(trace, vary);
    let spikes = Vec::from_iter((0..draft.x.len()).filter(|&col| draft.x[col] != 0.0));
    let mut clusters =
        Vec::from_iter(spikes.chunk_by(|a, b| (b - a) as f64 <= CLOSE * pulse.duration));
    clusters.retain(|cluster| cluster.len() > 1);
    let clustered = clusters.iter().map(|cluster| cluster.len()).sum::<usize>() as f64;
    (clustered >= SHARE * spikes.len() as f64).then_some(())?;

    let mut sheet = Sheet::new(&pulse, trace, 0.0);
    let templates = Templates::new(&sheet);
    let (mut tried, mut explained) = (0, Vec::new());
    for &cluster in clusters.iter().step_by(clusters.len().div_ceil(TRIED)) {
        sheet.residual.fill(0.0);
        for &col in cluster {
            let spike = [col as f64 - pulse.shift, draft.x[col] * pulse.scale, 0.0, 0.0, 0.0];
            sheet.add(1.0, &sheet.sum(&[spike]));
        }
        let half = 0.5 * (cluster[cluster.len() - 1] - cluster[0]) as f64;
        let places = sheet.around(cluster[0] as f64 + half - pulse.shift, half + 1.0);
        let (_, start) = templates.best(&sheet, places, &Wave::default());
        let fit = Fit::of(&sheet, vec![start]).refined(&sheet, Care::ROUGH);
        explained.extend((fit.gain >= (1.0 - LEFT) * sheet.misfit()).then_some(cluster));
        tried += cluster.len();
        (!draft.watch.is_over()).then_some(())?;
    }
    let held: usize = explained.iter().map(|cluster| cluster.len()).sum();
    let share = held as f64 / tried as f64 * clustered / spikes.len() as f64;
    let largest = explained.iter().max_by_key(|cluster| cluster.len())?;
    let (first, last) = (largest[0], largest[largest.len() - 1]);
    (share >= SHARE && held >= explained.len() + SURPLUS).then_some(Remark::Shattered {
        first,
        last,
        vary,
    })
}
