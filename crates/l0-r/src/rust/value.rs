//! Values, between R's types and the request's.

use l0_request::Value;
use l0solve::Matrix;
use savvy::{NotAvailableValue, NumericSexp, OwnedListSexp, Result, Sexp, TypedSexp};

/// A vector of length 1 is its item.
pub fn from_r(given: Sexp) -> Value {
    let is_factor = given.get_class().is_some_and(|classes| classes.contains(&"factor"));
    if given.is_numeric() && !is_factor {
        let shape = given.get_dim().map(<[i32]>::to_vec);
        let numbers = NumericSexp::try_from(given).map(|it| Vec::from_iter(it.iter_f64()));
        return match (numbers, shape.as_deref()) {
            (Ok(all), Some(&[rows, cols])) => Matrix::from_column_major(rows as _, cols as _, all)
                .map_or(Value::Other, Value::Matrix),
            (Ok(one), _) if one.len() == 1 => one[0].into(),
            (all, _) => all.map_or(Value::Other, Value::Numbers),
        };
    }
    match given.into_typed() {
        TypedSexp::Null(_) => Value::None,
        TypedSexp::Logical(flag) if matches!(flag.as_slice_raw(), [0 | 1]) => {
            (flag.as_slice_raw() == [1]).into()
        }
        TypedSexp::String(texts) if !texts.iter().any(|text| text.is_na()) => {
            match texts.to_vec() {
                one if one.len() == 1 => one[0].into(),
                all => Value::texts(all),
            }
        }
        TypedSexp::List(items) => Value::list(items.values_iter().map(from_r)),
        _ => Value::Other,
    }
}

/// Indices count from 1 there. The result is not protected, so it must be stored before R
/// allocates again.
pub fn to_r(value: Value) -> Result<Sexp> {
    let integer = |count: u64| i32::try_from(count).unwrap_or(i32::na());
    match value {
        Value::Flag(flag) => flag.try_into(),
        Value::Whole(whole) => integer(whole).try_into(),
        Value::Number(number) => number.try_into(),
        Value::Text(text) => text.try_into(),
        Value::Texts(texts) => texts.try_into(),
        Value::Numbers(mut numbers) => {
            numbers.iter_mut().filter(|it| it.is_nan()).for_each(|it| *it = f64::na());
            numbers.try_into()
        }
        Value::Indices(all) => {
            Vec::from_iter(all.iter().map(|&it| integer(it as u64 + 1))).try_into()
        }
        Value::List(items) => list(items.into_iter().map(|item| ("", item)), false),
        Value::Record(fields) => list(fields.0.into_iter(), true),
        _ => f64::na().try_into(),
    }
}

fn list(
    items: impl ExactSizeIterator<Item = (&'static str, Value)>,
    is_named: bool,
) -> Result<Sexp> {
    let mut list = OwnedListSexp::new(items.len(), is_named)?;
    for (index, (name, item)) in items.enumerate() {
        if is_named {
            list.set_name(index, &name.replace('_', "."))?;
        }
        list.set_value(index, to_r(item)?)?;
    }
    list.into()
}
