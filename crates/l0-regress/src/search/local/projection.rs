//! Moves in least squares with no limits, each known exactly from the span of the model.

use l0_core::faer::{Mat, MatRef};
use l0_core::kernels::dot;
use l0_core::{dense, tolerance};

use super::moves::{Moves, Toggle, Trial};
use super::span::{LEAST_PIVOT, Span};
use crate::prepare::blocks::Blocks;
use crate::prepare::design::{Design, Fit};
use crate::search::squares::Squares;
use crate::search::terms::fitter::{Fitter, Stop};
use crate::search::terms::quadratic::solve;

/// The span is made anew after so many removals, before their rounding adds up.
const MOST_REMOVALS: usize = 256;

/// A column that the span leaves less of than this is not proposed.
const LEAST_SQUARE: f64 = 10.0 * LEAST_PIVOT;

pub(crate) struct Projection<'a> {
    blocks: &'a Blocks,
    is_flat: bool,
    squares: Squares<'a>,
    span: Span,
    /// The blocks of the span, unless a move was cut short.
    here: Option<Vec<usize>>,
    /// The place of each block's first pair of variables.
    first_pairs: Vec<usize>,
    removals: usize,
}

impl<'a> Projection<'a> {
    pub fn new(design: &'a Design, squares: Squares<'a>) -> Self {
        let (blocks, mut pairs, mut first_pairs) = (&design.blocks, Vec::new(), Vec::new());
        for own in blocks.list.iter().map(|block| &block.variables) {
            first_pairs.push(pairs.len());
            pairs.extend(
                (0..own.len()).flat_map(|a| own[a + 1..].iter().map(move |&b| [own[a], b])),
            );
        }
        let (span, is_flat) = (Span::new(design, pairs), design.is_flat);
        Self { blocks, is_flat, squares, span, here: None, first_pairs, removals: 0 }
    }

    /// `None` if told to stop, or if single columns depend on each other.
    fn go_to(&mut self, blocks: &[usize], stop: Stop) -> Option<()> {
        if self.here.as_deref() == Some(blocks) {
            return Some(());
        }
        let Self { span, here, removals, .. } = self;
        let stays = |&variable: &usize| {
            self.blocks.of(variable).is_some_and(|block| blocks.binary_search(&block).is_ok())
        };
        let leaving = span.members.iter().filter(|it| !stays(it)).count();
        (*here, *removals) = (None, *removals + leaving);
        if *removals > MOST_REMOVALS || 3 * leaving > span.members.len() + 3 {
            span.clear();
            *removals = 0;
        }
        while let Some(place) = span.members.iter().position(|it| !stays(it)) {
            span.remove(place);
        }
        let mut members = span.members.clone();
        members.sort_unstable();
        for variable in self.blocks.variables(blocks) {
            let may_idle = !self.is_flat || variable < self.blocks.included;
            if members.binary_search(&variable).is_err()
                && (stop() || !span.add(variable) && !may_idle)
            {
                return None;
            }
        }
        *here = Some(blocks.to_vec());
        Some(())
    }

    /// What a block gains, and how many of its variables are independent.
    fn gain(&self, block: usize) -> (f64, usize) {
        let (own, span) = (&self.blocks.list[block].variables, &self.span);
        if let [only] = own[..] {
            let is_new = span.squares[only] > LEAST_SQUARE;
            return if is_new {
                (span.pulls[only].powi(2) / span.squares[only], 1)
            } else {
                (0.0, 0)
            };
        }
        // The rows of the block's upper triangle, each followed by its pull.
        let mut crosses = span.crosses[self.first_pairs[block]..].iter().copied();
        let mut rows = Vec::from_iter(own.iter().enumerate().map(|(at, &it)| {
            let later = crosses.by_ref().take(own.len() - at - 1);
            Vec::from_iter([span.squares[it]].into_iter().chain(later).chain([span.pulls[it]]))
        }));
        let (mut gain, mut rank, mut rest) = (0.0, 0, &mut rows[..]);
        while let Some((row, below)) = rest.split_first_mut() {
            if row[0] > LEAST_SQUARE {
                (gain, rank) = (gain + row[row.len() - 1].powi(2) / row[0], rank + 1);
                for (at, other) in (1..).zip(below.iter_mut()) {
                    other.iter_mut().zip(&row[at..]).for_each(|(a, b)| *a -= row[at] / row[0] * b);
                }
            }
            rest = below;
        }
        (gain, rank)
    }
}

impl Moves for Projection<'_> {
    fn is_exact(&self) -> bool {
        true
    }

    fn visit(&mut self, blocks: Vec<usize>, _: f64, stop: Stop) -> Option<Trial> {
        self.go_to(&blocks, stop)?;
        Some(Trial {
            blocks,
            objective: self.span.rss(),
            variables: self.span.members.len(),
            fit: None,
        })
    }

    fn toggles(&mut self, from: &Trial, blocks: &[usize], stop: Stop) -> Vec<Toggle> {
        if self.go_to(&from.blocks, stop).is_none() {
            return Vec::new();
        }
        let (span, mut places) = (&self.span, vec![None; self.span.squares.len()]);
        span.members.iter().enumerate().for_each(|(place, &it)| places[it] = Some(place));
        let (response, rss, count) =
            (span.coordinates(places.len()), span.rss(), span.members.len());
        let (mut duals, mut x, mut inverse) = (Vec::new(), Vec::new(), Vec::new());
        let toggle = |&block: &usize| {
            if !from.holds(block) {
                let (gain, rank) = self.gain(block);
                let toggle =
                    Toggle { block, objective: (rss - gain).max(0.0), variables: count + rank };
                return (rank > 0 || !self.is_flat).then_some(toggle);
            }
            let own = self.blocks.list[block].variables.iter().filter_map(|&it| places[it]);
            duals.clear();
            duals.extend(own.map(|place| &span.duals[place][..]));
            x.clear();
            x.extend(duals.iter().map(|dual| dot(dual, &response)));
            inverse.clear();
            inverse.extend(duals.iter().flat_map(|a| duals.iter().map(|b| dot(a, b))));
            let cost = solve(&mut inverse, &mut x, |_| 0.0)?;
            Some(Toggle { block, objective: rss + cost, variables: count - x.len() })
        };
        blocks.iter().filter_map(toggle).collect()
    }

    fn best_exchange(&mut self, from: &Trial, stop: Stop) -> Option<Vec<usize>> {
        self.is_flat.then_some(())?;
        self.go_to(&from.blocks, stop)?;
        let Span { members, rows, stride, duals, squares, pulls, .. } = &self.span;
        let (size, count) = (members.len(), squares.len());
        // For each member, its coefficient in the fit of each column.
        let mut links = Mat::zeros(*stride, size);
        let rows = MatRef::from_column_major_slice(&rows[..size * stride], *stride, size);
        dense::multiply(
            links.as_mut(),
            rows,
            Mat::from_fn(size, size, |at, it| duals[it][at]).as_ref(),
        );
        let (mut best_gain, mut best) =
            (tolerance::ABSOLUTE_GAP + 1e-9 * from.objective, Vec::new());
        for (place, &old) in members.iter().enumerate().filter(|it| *it.1 >= self.blocks.included) {
            let (links, scale) =
                (links.col_as_slice(place), dot(&duals[place], &duals[place]).recip());
            let (x, cost) = (links[count] * scale, links[count].powi(2) * scale);
            for (new, ((link, square), pull)) in links.iter().zip(squares).zip(pulls).enumerate() {
                let (square, pull) = (square + link * link * scale, pull + link * x);
                if pull * pull > (best_gain + cost) * square
                    && square > LEAST_SQUARE
                    && !from.holds(new)
                {
                    (best_gain, best) = (pull * pull / square - cost, vec![old, new]);
                }
            }
        }
        Some(best)
    }

    fn fit(&mut self, blocks: &[usize], stop: Stop) -> Option<Fit> {
        self.squares.fit(blocks, f64::INFINITY, stop)
    }
}
