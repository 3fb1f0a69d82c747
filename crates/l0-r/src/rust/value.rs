//! Results, on their way to R.

use savvy::{NotAvailableValue, OwnedListSexp, Result, Sexp};

/// An R value that R's collector does not know of yet.
pub enum Value {
    Numbers(Vec<f64>),
    Integers(Vec<i32>),
    Texts(Vec<String>),
    Flag(bool),
    List(Vec<Value>),
    Record(Vec<(&'static str, Value)>),
}

/// A named list, from `"name": value` pairs.
macro_rules! record {
    ($($name:literal: $value:expr),* $(,)?) => {
        $crate::value::Value::Record(vec![$(($name, $value.into())),*])
    };
}
pub(crate) use record;

impl Value {
    /// Positions, which R counts from 1.
    pub fn positions(indices: impl IntoIterator<Item = usize>) -> Self {
        Self::Integers(indices.into_iter().map(|index| integer(index + 1)).collect())
    }

    pub fn texts(texts: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::Texts(texts.into_iter().map(|text| text.to_string()).collect())
    }

    /// The result is not protected, so it must be stored before R allocates again.
    pub fn into_sexp(self) -> Result<Sexp> {
        match self {
            Self::Numbers(numbers) => numbers.try_into(),
            Self::Integers(integers) => integers.try_into(),
            Self::Texts(texts) => texts.try_into(),
            Self::Flag(flag) => flag.try_into(),
            Self::List(items) => list(items.into_iter().map(|item| ("", item)), false),
            Self::Record(fields) => list(fields.into_iter(), true),
        }
    }
}

fn list(
    items: impl ExactSizeIterator<Item = (&'static str, Value)>,
    is_named: bool,
) -> Result<Sexp> {
    let mut list = OwnedListSexp::new(items.len(), is_named)?;
    for (index, (name, item)) in items.enumerate() {
        if is_named {
            list.set_name(index, name)?;
        }
        list.set_value(index, item.into_sexp()?)?;
    }
    list.into()
}

fn integer(count: usize) -> i32 {
    count.try_into().unwrap_or(i32::na())
}

macro_rules! conversions {
    ($($from:ty => |$it:ident| $value:expr;)*) => {$(
        impl From<$from> for Value {
            fn from($it: $from) -> Self {
                $value
            }
        }
    )*};
}

conversions! {
    f64 => |it| Self::Numbers(vec![it]);
    Option<f64> => |it| it.unwrap_or(f64::na()).into();
    Vec<f64> => |it| Self::Numbers(it);
    &[f64] => |it| Self::Numbers(it.to_vec());
    u64 => |it| (it as f64).into();
    usize => |it| Self::Integers(vec![integer(it)]);
    bool => |it| Self::Flag(it);
    &str => |it| Self::texts([it]);
    Vec<Value> => |it| Self::List(it);
}
