//! The median.

/// That of the `values` that are not NaN, if there are any.
#[doc(hidden)]
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values.into_iter().filter(|value| !value.is_nan()));
    let (last, count) = (values.len().checked_sub(1)?, values.len());
    let mut nth = |place: usize| *values.select_nth_unstable_by(place, f64::total_cmp).1;
    Some(nth(last / 2).midpoint(nth(count / 2)))
}
