//! Moving two similar members of a support at once.
//!
//! Two close spikes of opposite sign nearly cancel. A wider, smaller pair then fits almost as well,
//! and neither of its members can move alone.

use l0_core::tolerance::GRAM_PIVOT;

use crate::model::{Model, Projection};

/// Columns that correlate more than this are similar.
const SIMILAR: f64 = 0.5;
/// A pair is replaced from among this many of the columns that are most like it.
const NEIGHBOURS: usize = 12;

/// The support with one similar pair replaced, if that takes its error under `cutoff` with no box.
pub(super) fn best_pair_swap(
    model: &Model,
    projection: &mut Projection,
    support: &[usize],
    mut cutoff: f64,
) -> Option<Vec<usize>> {
    let optional = || support.iter().copied().filter(|member| !model.forced.contains(member));
    let pairs = optional().flat_map(|a| optional().filter(move |&b| a < b).map(move |b| (a, b)));
    let mut best = None;
    for (a, b) in pairs.filter(|&(a, b)| model.gram.entry(a, b).abs() > SIMILAR) {
        let others = Vec::from_iter(support.iter().copied().filter(|&it| it != a && it != b));
        let (first, second) = (model.gram.column(a), model.gram.column(b));
        let likeness = |&j: &usize| first[j].abs() + second[j].abs();
        let is_open = |j: &usize| likeness(j) > SIMILAR && model.terms.can_move(*j);
        let mut near = Vec::from_iter((0..model.size()).filter(is_open));
        if near.len() > NEIGHBOURS {
            near.select_nth_unstable_by(NEIGHBOURS, |i, j| likeness(j).total_cmp(&likeness(i)));
            near.truncate(NEIGHBOURS);
        }
        if !projection.project(&others, GRAM_PIVOT) {
            continue;
        }
        near.retain(|&j| projection.diagonal[j] > GRAM_PIVOT && !others.contains(&j));
        let (c, d) = (&projection.correlation, &projection.diagonal);
        for (i, j) in
            near.iter().flat_map(|&i| near.iter().map(move |&j| (i, j))).filter(|it| it.0 < it.1)
        {
            let rows = (0..others.len()).map(|at| projection.row(at));
            let cross = model.gram.entry(i, j) - rows.map(|row| row[i] * row[j]).sum::<f64>();
            let (pull, pivot) = (c[j] - cross * c[i] / d[i], d[j] - cross * cross / d[i]);
            let (x_j, x_i) = (pull / pivot, (c[i] - cross * pull / pivot) / d[i]);
            let error = projection.error - (c[i] * x_i + c[j] * x_j) / 2.0;
            let fits = |at: usize, x: f64| x.abs() <= model.terms.reach(at, x);
            if pivot > GRAM_PIVOT
                && error < cutoff
                && (i, j) != (a, b)
                && fits(i, x_i)
                && fits(j, x_j)
            {
                (cutoff, best) = (error, Some([&others[..], &[i, j]].concat()));
            }
        }
    }
    best
}
