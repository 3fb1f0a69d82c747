//! The quadratic that matches the objective at a point, and its minimiser.

use l0_core::dense;
use l0_core::faer::Mat;
use l0_core::kernels::dot;
use l0_core::lanes::Lanes;
use l0_core::streaming_qr::triangular_factor;
use l0_core::tiles::inner_products;
use l0_search::fit::Basis;

use super::iterate::Iterate;
use super::rows::Rows;
use crate::search::terms::fitter::Stop;

/// An inverse is used only if no variance is inflated by more than this. Its solves are then right
/// to seven digits.
const MOST_INFLATION: f64 = 1e8;

/// The inverse of half the Hessian.
pub(super) struct Inverse {
    pub entries: Vec<f64>,
    /// The most by which the other columns inflate the variance of one.
    pub inflation: f64,
}

/// Newton's step, by Cholesky, with the inverse that gave it. `None` if the columns are too nearly
/// dependent, or if told to stop.
pub(super) fn step(
    rows: &Rows,
    point: &Iterate,
    (columns, x): (&[usize], &[f64]),
    stop: Stop,
) -> Option<(Vec<f64>, Inverse)> {
    let order = columns.len();
    let (hessian, mut gradient) = derivatives(rows, point, columns, stop)?;
    let factor = dense::cholesky(order, &|row, col| hessian[row * order + col], 0.0)?;
    let (root, mut inverse) = (dense::invert_lower(&factor), Mat::zeros(order, order));
    dense::multiply(inverse.as_mut(), root.transpose(), root.as_ref());
    let inflations = (0..order).map(|at| inverse[(at, at)] * hessian[at * order + at]);
    let inflation = inflations.max_by(f64::total_cmp).unwrap_or(1.0).abs();
    if !(0.0..=MOST_INFLATION).contains(&inflation) {
        return None;
    }
    gradient.iter_mut().zip(columns).zip(x).for_each(|((sum, &it), x)| *sum += rows.ridge(it) * x);
    let entries = Vec::from_iter((0..order).flat_map(|col| inverse.col_as_slice(col)).copied());
    let step = (0..order).map(|col| -dot(inverse.col_as_slice(col), &gradient)).collect();
    Some((step, Inverse { entries, inflation }))
}

/// Half the Hessian, from the diagonal down, row after row; and half the deviance's gradient.
fn derivatives(
    rows: &Rows,
    point: &Iterate,
    columns: &[usize],
    stop: Stop,
) -> Option<(Vec<f64>, Vec<f64>)> {
    let order = columns.len();
    let (mut hessian, mut gradient) = (vec![0.0; order * order], vec![0.0; order]);
    let mut plain: Vec<&[f64]> = Vec::with_capacity(order);
    let room = &mut Lanes::default();
    let views = point.views(rows, columns, room, stop)?;
    rows.weigh(&views, &point.curvatures, stop, &mut |slab, first, weighted| {
        plain.truncate(first);
        for (sum, view) in gradient.iter_mut().zip(&views).skip(first).take(weighted.len()) {
            let values = &view[slab.clone()];
            *sum += dot(values, &point.slopes[slab.start..]);
            plain.push(values);
        }
        inner_products(weighted, &plain, |row, col, sum| {
            hessian[(first + row) * order + col] += sum
        });
    })?;
    columns.iter().enumerate().for_each(|(at, &it)| hessian[at * order + at] += rows.ridge(it));
    Some((hessian, gradient))
}

/// Newton's step by QR, for columns that are nearly dependent, and the place of the one that is
/// nearest to those before it. `None` if told to stop.
pub(super) fn careful_step(
    rows: &Rows,
    point: &Iterate,
    (columns, x): (&[usize], &[f64]),
    stop: Stop,
) -> Option<(Vec<f64>, usize)> {
    let roots = Vec::from_iter(point.curvatures.iter().map(|it| it.sqrt()));
    let order = columns.len();
    let working = |row: usize| match row.checked_sub(rows.len()) {
        Some(at) => -rows.ridge(columns[at]).sqrt() * x[at],
        None if roots[row] > 0.0 => -point.slopes[row] / roots[row],
        None => 0.0,
    };
    let factor = factor((rows, point), &roots, columns, &working, stop)?;
    let mut step = factor.column(order)[..order].to_vec();
    for col in (0..order).rev() {
        let column = factor.column(col);
        step[col] /= column[col];
        (0..col).for_each(|row| step[row] -= step[col] * column[row]);
    }
    let apart = |&col: &usize| {
        factor.column(col)[col].powi(2) / dot(factor.column(col), factor.column(col))
    };
    Some((step, (0..order).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or(0)))
}

/// Which columns the rows that are not set aside tell apart.
pub(super) struct Split {
    /// The places of those that depend on none before them.
    pub kept: Vec<usize>,
    /// The places of those that take part in a dependence.
    pub involved: Vec<usize>,
}

/// `None` if told to stop.
pub(super) fn split(rows: &Rows, point: &Iterate, columns: &[usize], stop: Stop) -> Option<Split> {
    let root = |(weight, &fall): (&f64, &f64)| if fall > 0.0 { weight.sqrt() } else { 0.0 };
    let roots = Vec::from_iter(rows.weights.iter().zip(&*point.falls).map(root));
    let factor = factor((rows, point), &roots, columns, &|_| 0.0, stop)?;
    let (mut basis, mut kept, mut involved) = (Basis::default(), Vec::new(), Vec::new());
    for (place, &column) in columns.iter().enumerate() {
        let unit = Vec::from_iter(factor.column(place).iter().map(|it| it / rows.weight().sqrt()));
        if basis.try_push(&unit, rows.noise(column)) {
            kept.push(place);
        } else {
            // The rest of the coefficients are rounding.
            let shares = kept.iter().zip(basis.coefficients());
            let with = shares.filter(|(_, x)| x.abs() > rows.noise(column).sqrt());
            involved.extend(with.map(|(&other, _)| other).chain([place]));
        }
    }
    involved.sort_unstable();
    involved.dedup();
    Some(Split { kept, involved })
}

/// The triangular factor of the columns times `roots`, over their ridge, and beside them `last`.
fn factor(
    (rows, point): (&Rows, &Iterate),
    roots: &[f64],
    columns: &[usize],
    last: &dyn Fn(usize) -> f64,
    stop: Stop,
) -> Option<l0_core::Matrix> {
    let room = &mut Lanes::default();
    let views = point.views(rows, columns, room, stop)?;
    let fill = |col: usize, range: std::ops::Range<usize>, entries: &mut [f64]| {
        let Some(&column) = columns.get(col) else {
            return entries.iter_mut().zip(range).for_each(|(entry, row)| *entry = last(row));
        };
        let (values, ridge) = (&views[col], rows.ridge(column).sqrt());
        for (entry, row) in entries.iter_mut().zip(range) {
            *entry = match values.get(row) {
                Some(value) => value * roots[row],
                None if row - values.len() == col => ridge,
                None => 0.0,
            };
        }
    };
    triangular_factor(rows.len() + columns.len(), columns.len() + 1, &fill, stop)
}
