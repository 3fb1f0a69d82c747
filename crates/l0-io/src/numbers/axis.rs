//! The wavelengths, or times, that a file states for its rows, and pairing two such axes.

use l0_core::notice::Notice;

use crate::error::{Result, fail};
use crate::names::fold;
use crate::suspects::has_word;

const SPECTRAL_WORDS: &str = "wavelength wavelengths wavenumber wavenumbers wl wvl lambda λ nm um \
    μm micron microns";

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    values: Vec<f64>,
    /// `None` if the values only look like an axis. All spectral axes have one name.
    name: Option<String>,
}

impl Axis {
    /// `None` unless there are several `values`, and they do more than number the rows.
    pub fn new(values: &[f64], name: Option<&str>) -> Option<Self> {
        let count = |first| values.iter().zip(first..).all(|(&it, row)| it == f64::from(row));
        let is_usable = values.len() > 1 && values.iter().all(|value| value.is_finite());
        let name = name.map(|it| if is_spectral(it) { "wavelength".into() } else { fold(it) });
        (is_usable && !count(0) && !count(1)).then(|| Self { values: values.to_vec(), name })
    }

    pub fn of_wavelengths(values: Option<&[f64]>) -> Option<Self> {
        Self::new(values?, Some("wavelength"))
    }

    pub fn of_labels(labels: Option<&[String]>) -> Option<Self> {
        Self::new(&labels?.iter().map(|it| it.parse().ok()).collect::<Option<Vec<_>>>()?, None)
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// For each row of the `matrix`, its place on this axis, unless that is its own.
    ///
    /// Axes of one name must pair. One with no name is paired if it can be, and others are unrelated.
    pub fn pair(&self, matrix: &Self, notes: &mut Vec<Notice>) -> Result<Option<Vec<usize>>> {
        let (own, theirs) = (&self.values, &matrix.values);
        let name = match (&self.name, &matrix.name) {
            (Some(own), Some(theirs)) if own == theirs => own,
            (Some(name), None) | (None, Some(name)) => name,
            _ => return Ok(None),
        };
        if own.len() < theirs.len() {
            return Ok(None);
        }
        // Units differ by a power of ten, and a wavenumber is 1e7 over nanometres.
        let power = |ratio: f64| 10f64.powf(ratio.abs().log10().round());
        let middle = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let factor = Some(power(middle(theirs) / middle(own))).filter(|it| it.is_normal());
        let scaled = |by: f64| Vec::from_iter(own.iter().map(|value| value * by));
        let inverted = |over: f64| Vec::from_iter(own.iter().map(|value| over / value));
        let readings = [scaled(1.0), scaled(factor.unwrap_or(1.0)), inverted(1e7), inverted(1e4)];
        let readings = &readings[..if is_spectral(name) { 4 } else { 2 }];
        let trials = readings.iter().map(|reading| places(reading, theirs));
        match trials.clone().find_map(Result::ok) {
            Some(order) if order.iter().copied().eq(0..own.len()) => Ok(None),
            Some(order) => {
                let used = format!("{} of its {} rows", order.len(), own.len());
                notes.push(detail!("paired", "paired {used} with the matrix's by {name}"));
                Ok(Some(order))
            }
            None if self.name != matrix.name => Ok(None),
            None => {
                let (row, place) = trials.filter_map(Result::err).nth(1).unwrap_or_default();
                fail!(
                    "its {name} is {} where the matrix has {}, in row {}; resample one to the \
                     other, or remove one axis to pair the rows by position",
                    own[place],
                    theirs[row],
                    row + 1
                )
            }
        }
    }
}

fn is_spectral(name: &str) -> bool {
    has_word(name, SPECTRAL_WORDS)
}

/// The only one of several columns whose name says that it holds wavelengths.
pub fn spectral_column(names: &[String]) -> Option<usize> {
    match Vec::from_iter((0..names.len()).filter(|&col| is_spectral(&names[col])))[..] {
        [col] if names.len() > 1 && (col == 0 || fold(&names[col]).starts_with("wave")) => {
            Some(col)
        }
        _ => None,
    }
}

/// The place in `own` of each of `wanted`, to within half their mean spacing. Or else the first
/// that has none, and the place that it was tried with.
fn places(own: &[f64], wanted: &[f64]) -> Result<Vec<usize>, (usize, usize)> {
    let ranked = |values: &[f64]| {
        let mut order = Vec::from_iter(0..values.len());
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        order
    };
    let (ours, theirs) = (ranked(own), ranked(wanted));
    let spacing = (own[ours[own.len() - 1]] - own[ours[0]]) / (own.len() - 1) as f64;
    let is_near = |row: usize, place: usize| (own[place] - wanted[row]).abs() <= spacing / 2.0;
    // The bands of an instrument with several detectors overlap, so their own order comes first.
    if own.len() == wanted.len() && (0..own.len()).all(|row| is_near(row, row)) {
        return Ok((0..own.len()).collect());
    }
    let (mut order, mut next) = (vec![0; wanted.len()], 0);
    for (rank, &row) in theirs.iter().enumerate() {
        let distance = |at: usize| (own[ours[at]] - wanted[row]).abs();
        while own.len() - next > wanted.len() - rank && distance(next + 1) < distance(next) {
            next += 1;
        }
        (order[row], next) = (ours[next], next + 1);
        if !is_near(row, order[row]) || !spacing.is_finite() {
            return Err((row, order[row]));
        }
    }
    Ok(order)
}
