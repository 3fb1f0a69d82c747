//! Finds the constant, duplicate and collinear columns.

use std::collections::BTreeMap;

use l0_core::kernels::dot;
use l0_core::tolerance;
use l0_search::fit::Basis;

use super::reduce::Reduced;
use crate::problem::note::Note;
use crate::problem::regression::Regression;

/// The most that the rounding of a column's entries is taken to have moved it. Past this it is
/// likelier that they are exact, as integer timestamps are.
const MOST_NOISE: f64 = 1e-6;

/// With more columns than rows, dependence is the rule. So the search for it ends after this many
/// independent columns, or this many dependent ones.
const WIDE_INDEPENDENT: usize = 128;
const WIDE_DEPENDENT: usize = 16;

/// A column of the table that stays in the search.
#[derive(Clone, Copy)]
pub(crate) struct Column {
    /// Its place in the table, and in the reduced matrix.
    pub index: usize,
    pub place: usize,
    pub mean: f64,
    pub norm: f64,
    /// How far rounding, in the data or here, may have moved it, as a share of its norm.
    pub noise: f64,
}

impl Column {
    /// `None` if the column varies by no more than the rounding of its entries.
    pub fn measure(reduced: &Reduced, place: usize, index: usize) -> Option<Self> {
        let (entries, mean) = (reduced.matrix.column(place), reduced.means[place]);
        let norm = dot(entries, entries).sqrt();
        let rounding = f64::EPSILON * mean.abs() * reduced.weight.sqrt();
        let noise = tolerance::DEPENDENT + (rounding / norm).min(MOST_NOISE);
        (norm > rounding).then_some(Self { index, place, mean, norm, noise })
    }
}

/// The verdict on the table's columns.
#[derive(Default)]
pub(crate) struct Screened {
    /// The included columns first.
    pub columns: Vec<Column>,
    /// Included columns that can only have coefficient 0.
    pub redundant: Vec<usize>,
    /// The rank of `columns`; in a wide table, possibly more.
    pub rank: usize,
    /// The rss of all of them together, if they leave a degree of freedom.
    pub full_rss: Option<f64>,
    pub notes: Vec<Note>,
}

/// `indices` names the reduced matrix's columns, but for the response in the last. Returns `None`
/// as soon as `should_stop` says so.
pub(crate) fn screen(
    regression: &Regression,
    reduced: &Reduced,
    indices: &[usize],
    should_stop: &dyn Fn() -> bool,
) -> Option<Screened> {
    let name = |index: usize| regression.names[index].clone();
    // A ridge or a finite bound makes two copies of a column worth more than one.
    let (copies_count, has_bounds) = (regression.copies_count(), regression.has_bounds());
    let same_limits = |a: usize, b: usize| {
        let limits =
            |column| regression.bounds.as_ref().map(|b| (b.lower(column), b.upper(column)));
        limits(a) == limits(b)
    };
    // Nor can a copy stand in for a column that enters with others.
    let (owners, is_flat) = (regression.owners(), regression.is_flat());
    let is_alone = |column: usize| {
        regression.terms[owners[column]].columns.len() == 1 && !regression.hierarchy
    };
    let enter_alike =
        |a: usize, b: usize| is_flat || owners[a] == owners[b] || is_alone(a) && is_alone(b);
    let dimension = reduced.rows - usize::from(regression.intercept);
    let (mut screened, mut twins) = (Screened::default(), Twins::new(reduced));
    let (mut basis, mut members) = (Basis::default(), Vec::new());
    let (is_wide, mut dependents, mut is_complete) = (indices.len() > dimension, 0, true);
    for (place, &index) in indices.iter().enumerate() {
        if should_stop() {
            return None;
        }
        let is_included = place < regression.included.len();
        let Some(column) = Column::measure(reduced, place, index) else {
            screened.leave_out(index, is_included, Note::Constant { column: name(index) }, name);
            continue;
        };
        let unit = Vec::from_iter(reduced.matrix.column(place).iter().map(|x| x / column.norm));
        if let Some((twin, same_sign)) = twins.find_or_insert(column, &unit) {
            let left_out = !copies_count
                && enter_alike(index, twin)
                && (!has_bounds || same_sign && same_limits(index, twin));
            let note = Note::Duplicate { column: name(index), of: name(twin), left_out };
            if left_out {
                screened.leave_out(index, is_included, note, name);
                continue;
            }
            screened.notes.push(note);
        } else if is_wide
            && !is_included
            && (basis.len() >= WIDE_INDEPENDENT || dependents >= WIDE_DEPENDENT)
        {
            is_complete = false;
        } else if basis.len() < dimension && basis.try_push(&unit, column.noise) {
            members.push(index);
        } else if is_included && !copies_count && !has_bounds {
            screened.leave_out(index, true, Note::Constant { column: name(index) }, name);
            continue;
        } else if basis.len() < dimension {
            // The rest of the coefficients are rounding.
            let shares = members.iter().zip(basis.coefficients());
            let with = shares.filter(|(_, x)| x.abs() > column.noise.sqrt()).map(|(&i, _)| name(i));
            let with: Vec<String> = with.collect();
            // A relation that takes most of a wide table's rank is among its rows, not its columns.
            if !is_wide || 2 * with.len() <= dimension {
                screened.notes.push(Note::Collinear { column: name(index), with });
            }
            dependents += 1;
        }
        screened.columns.push(column);
    }
    screened.rank = if is_complete { basis.len() } else { dimension.min(screened.columns.len()) };
    screened.full_rss = (is_complete && basis.len() < dimension)
        .then(|| basis.project(reduced.matrix.column(indices.len())).powi(2));
    Some(screened)
}

impl Screened {
    fn leave_out(
        &mut self,
        index: usize,
        included: bool,
        note: Note,
        name: impl Fn(usize) -> String,
    ) {
        self.redundant.extend(included.then_some(index));
        self.notes.push(if included { Note::Redundant { column: name(index) } } else { note });
    }
}

/// Finds parallel columns without comparing all pairs: they have the same shadow on any direction.
struct Twins<'a> {
    reduced: &'a Reduced,
    /// An arbitrary vector of norm at most 1.
    direction: Vec<f64>,
    /// By the bits of the shadow's length, which order as the lengths do, and by place.
    seen: BTreeMap<(u64, usize), Column>,
    most_noise: f64,
}

impl<'a> Twins<'a> {
    fn new(reduced: &'a Reduced) -> Self {
        let rows = reduced.matrix.rows() as f64;
        let direction = (1..=rows as usize).map(|row| (row as f64).powi(2).sin() / rows.sqrt());
        Self { reduced, direction: direction.collect(), seen: BTreeMap::new(), most_noise: 0.0 }
    }

    /// The index of an earlier column that is parallel to `unit`, and whether it points the same
    /// way. If there is none, remembers this one.
    fn find_or_insert(&mut self, column: Column, unit: &[f64]) -> Option<(usize, bool)> {
        let shadow = dot(unit, &self.direction).abs();
        let reach = column.noise + self.most_noise;
        let (low, high) = ((shadow - reach).max(0.0).to_bits(), (shadow + reach).to_bits());
        let twin = self.seen.range((low, 0)..=(high, usize::MAX)).find_map(|(_, other)| {
            let entries = self.reduced.matrix.column(other.place);
            let scale = dot(unit, entries).signum() / other.norm;
            let squares: f64 = unit.iter().zip(entries).map(|(a, b)| (a - scale * b).powi(2)).sum();
            (squares.sqrt() <= column.noise + other.noise).then_some((other.index, scale > 0.0))
        });
        if twin.is_none() {
            self.most_noise = self.most_noise.max(column.noise);
            self.seen.insert((shadow.to_bits(), column.place), column);
        }
        twin
    }
}
