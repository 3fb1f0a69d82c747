//! The engine's perspective bound at a node of the search for the selection, in least squares.
//!
//! One certificate bounds the rss of every subset by a base, less a gain for each free term that it
//! holds. So it rules out each *cell*, a number of terms and of variables, whose best gains do not
//! reach the cutoff of its score.

use std::ops::Range;

use l0_core::tolerance;
use l0_search::fit::Basis;
use l0_search::perspective::{
    Ascent, Budget, Certificate, Domain, Effort, Point, Quadratic, Source,
};

use super::ranking::leaderboard::Leaderboard;
use super::scorer::{Shape, log_choose};
use super::tree::system::System;
use crate::prepare::design::Design;

/// A node with fewer subsets of one size than e to this power is quicker searched than bounded.
const LEAST_LOG_SUBSETS: f64 = 20.0;

/// A Newton step on more variables than this would keep the clock waiting.
const MOST_VARIABLES: usize = 400;

struct Cell {
    shape: Shape,
    /// The free terms and the free variables that it takes.
    slots: usize,
    weight: usize,
    cutoff: f64,
    floor: f64,
}

/// What is left of a node that the bound could not close.
pub(crate) struct Advice {
    /// The block to branch on: the one that the others can best stand in for.
    pub block: usize,
    /// No model of the node that is wanted has a lower score.
    pub score: f64,
}

pub(crate) struct Strong<'a> {
    design: &'a Design,
    system: &'a System,
    board: &'a Leaderboard<'a>,
    least_log_subsets: f64,
    node: Quadratic,
    ascent: Ascent,
    /// Where the ascent ended at nodes of the current path, with their depths.
    points: Vec<(usize, Point)>,
    basis: Basis,
}

impl Source for System {
    fn constant(&self) -> f64 {
        self.linear(self.variables())
    }

    fn linear(&self, variable: usize) -> f64 {
        self.gram()[self.variables() * (self.variables() + 1) + variable]
    }

    fn column(&self, variable: usize, rows: &[usize], entries: &mut [f64]) {
        let column = &self.gram()[variable * (self.variables() + 1)..];
        entries.iter_mut().zip(rows).for_each(|(entry, &row)| *entry = column[row]);
    }

    fn rounding(&self) -> f64 {
        tolerance::ROUNDING
    }
}

impl<'a> Strong<'a> {
    /// `system` has all the variables of `design`. If it `is_forced`, the bound is tried everywhere.
    pub fn new(
        design: &'a Design,
        system: &'a System,
        board: &'a Leaderboard,
        is_forced: bool,
    ) -> Self {
        let (node, ascent, points, basis) = Default::default();
        let least_log_subsets = if is_forced { 0.0 } else { LEAST_LOG_SUBSETS };
        Self { design, system, board, least_log_subsets, node, ascent, points, basis }
    }

    /// Forgets all but the first `depth` decisions.
    pub fn rewind(&mut self, depth: usize) {
        self.points.truncate(self.points.partition_point(|point| point.0 <= depth));
    }

    /// Whether the bound is worth its cost where `sizes` are open.
    pub fn pays(&self, forced: usize, free: usize, sizes: &Range<usize>) -> bool {
        let slots = (forced + free / 2).clamp(sizes.start, sizes.end - 1) - forced;
        free as f64 > self.least_log_subsets
            && log_choose(free as f64, slots as f64) > self.least_log_subsets
    }

    /// Narrows the `sizes` of a node whose columns are independent, or become so once those that
    /// add nothing to the `forced` blocks are left out. `None` if nothing was learnt of the rest.
    pub fn narrow(
        &mut self,
        (depth, forced, free): (usize, &[usize], &[usize]),
        sizes: &mut Range<usize>,
        stop: &dyn Fn() -> bool,
    ) -> Option<Advice> {
        let Self { design, board, node, ascent, .. } = self;
        let [fixed, loose] = match design.is_flat {
            true => [forced.to_vec(), free.to_vec()],
            false => design.independent(forced, free, &mut self.basis),
        };
        node.clear();
        node.projected = fixed;
        for term in loose.chunk_by(|&a, &b| design.blocks.of(a) == design.blocks.of(b)) {
            node.push(term.len() as f64, term.iter().map(|&variable| (variable, Domain::OPEN)));
        }
        let mut cells = cells(board, node, (forced.len(), free.len()), sizes.clone());
        let warm = self.points.last().map(|point| &point.1);
        let is_bounded = cells.iter().all(|cell| cell.cutoff.is_finite());
        if !is_bounded || !(1..=MOST_VARIABLES).contains(&loose.len()) {
            return None;
        }
        if let Some(budget) = budget(&cells) {
            (node.pose(self.system) && ascent.start(node, warm)).then_some(())?;
            tracing::trace!(target: "reached", what = "the perspective bound of a criterion");
            ascent.climb(node, budget, Effort::Decide, &mut |certificate, next| {
                let lack = rule_out(&mut cells, node, certificate);
                *next = self::budget(&cells).unwrap_or(*next);
                if stop() { f64::NAN } else { lack }
            });
        }
        let blocks = cells.iter().map(|cell| cell.shape.blocks);
        *sizes = blocks.clone().min().unwrap_or(0)..blocks.max().map_or(0, |last| last + 1);
        if cells.is_empty() || ascent.steps == 0 || stop() {
            return None;
        }
        self.points.push((depth, ascent.point(node)));
        let inflations = (0..loose.len()).map(|at| (ascent.inflation(node, at), loose[at]));
        let variable = inflations.max_by(|a, b| a.0.total_cmp(&b.0))?.1;
        let scores = cells.iter().map(|cell| board.score(cell.floor, cell.shape));
        Some(Advice {
            block: design.blocks.of(variable)?,
            score: scores.fold(f64::INFINITY, f64::min),
        })
    }
}

/// The cells of these `sizes` in which a model may be wanted.
fn cells(
    board: &Leaderboard,
    node: &Quadratic,
    (forced, free): (usize, usize),
    sizes: Range<usize>,
) -> Vec<Cell> {
    let mut widths = Vec::from_iter(node.terms.iter().map(|term| term.members.len()));
    widths.resize(free, 0);
    widths.sort_unstable();
    let (mut cells, mut least, mut most) = (Vec::new(), 0, 0);
    for slots in 0..sizes.end - forced {
        for weight in (least..=most).filter(|_| forced + slots >= sizes.start) {
            let shape = Shape { blocks: forced + slots, variables: node.projected.len() + weight };
            let cutoff = board.cutoff_by_score(shape);
            cells.extend((cutoff > 0.0).then_some(Cell {
                shape,
                slots,
                weight,
                cutoff,
                floor: 0.0,
            }));
        }
        if slots < free {
            (least, most) = (least + widths[slots], most + widths[free - 1 - slots]);
        }
    }
    cells
}

/// The price of a variable: the slope of the cutoffs' chord over the cells.
fn budget(cells: &[Cell]) -> Option<Budget> {
    let light = cells.iter().min_by_key(|cell| cell.weight)?;
    let heavy = cells.iter().max_by_key(|cell| cell.weight)?;
    let slope = (light.cutoff - heavy.cutoff) / (heavy.weight - light.weight) as f64;
    Some(match slope > 0.0 && slope.is_finite() {
        true => Budget::Price(slope),
        false => Budget::Slots((heavy.weight as f64).max(0.5)),
    })
}

/// Drops the cells that the certificate rules out, and returns the most that it lacks for another.
///
/// A subset gains no more than the best terms of its number, nor than the best variables of its
/// number if each gets an equal share of its term's gain.
fn rule_out(cells: &mut Vec<Cell>, node: &Quadratic, certificate: &Certificate) -> f64 {
    let best_sums = |mut gains: Vec<f64>| {
        gains.sort_unstable_by(|a, b| b.total_cmp(a));
        let sums =
            gains.into_iter().scan(0.0, |sum, gain| Some(*sum + gain).inspect(|it| *sum = *it));
        Vec::from_iter([0.0].into_iter().chain(sums))
    };
    let terms = node.terms.iter().zip(&certificate.gains);
    let shares =
        terms.flat_map(|(term, gain)| term.members.clone().map(move |_| gain / term.weight));
    let by_terms = best_sums(certificate.gains.clone());
    let by_variables = (node.kept.len() > node.terms.len()).then(|| best_sums(shares.collect()));
    let mut lack: f64 = 0.0;
    cells.retain_mut(|cell| {
        let by_weight = by_variables.as_ref().unwrap_or(&by_terms)[cell.weight];
        let gain = by_terms[cell.slots.min(node.terms.len())].min(by_weight);
        let floor = certificate.base.plus(-gain * (1.0 + 1e-13));
        cell.floor = cell.floor.max(floor.value());
        lack = lack.max(cell.cutoff - floor.value());
        !floor.prunes(cell.cutoff)
    });
    lack
}
