//! Options and results, in the types that every front end has.

use std::ffi::OsString;

use l0solve::Matrix;
use l0solve::notice::{Notice, Spelling, lines};
use serde::{Serialize, Serializer};

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Value {
    None,
    Flag(bool),
    Whole(u64),
    Number(f64),
    Text(String),
    Numbers(Vec<f64>),
    /// Counted from 0. R adds 1 to those of a result.
    Indices(Vec<usize>),
    Texts(Vec<String>),
    List(Vec<Value>),
    Record(Record),
    #[serde(skip)]
    Matrix(Matrix),
    /// A word of the command line, which may be a number, a name or a file.
    #[serde(skip)]
    Typed(OsString),
    #[serde(skip)]
    Path(OsString),
    /// Something that no option takes.
    #[serde(skip)]
    Other,
}

/// Named values, in order.
#[derive(Clone, Debug, Default)]
pub struct Record(pub Vec<(&'static str, Value)>);

/// A [`Record`], from `name: value` pairs.
#[macro_export]
macro_rules! record {
    ($($name:ident: $value:expr),* $(,)?) => {
        $crate::Record(vec![$((stringify!($name), $value.into())),*])
    };
}

impl Record {
    /// With the fields of `more`, which replace any of the same name.
    pub fn and(mut self, more: Self) -> Self {
        for (name, value) in more.0 {
            match self.0.iter_mut().find(|field| field.0 == name) {
                Some(field) => field.1 = value,
                None => self.0.push((name, value)),
            }
        }
        self
    }

    pub fn without(mut self, names: &[&str]) -> Self {
        self.0.retain(|(name, _)| !names.contains(name));
        self
    }

    /// Without those of these fields that have no value.
    pub fn optional(mut self, names: &[&str]) -> Self {
        self.0.retain(|(name, value)| !(matches!(value, Value::None) && names.contains(name)));
        self
    }
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl Value {
    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    pub fn texts(texts: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::Texts(texts.into_iter().map(|text| text.to_string()).collect())
    }

    /// A line for each kind of the `notices` that are `wanted`.
    pub fn notes(notices: &[Notice], wanted: fn(&Notice) -> bool, spelling: Spelling) -> Self {
        Self::Texts(lines(notices.iter().filter(|it| wanted(it)), spelling))
    }

    /// The `names` at these `indices`.
    pub fn picked(names: &[String], indices: &[usize]) -> Self {
        Self::texts(indices.iter().map(|&index| &names[index]))
    }

    /// The items of a sequence. Anything else is one item.
    pub(crate) fn items(self) -> Vec<Self> {
        match self {
            Self::List(items) => items,
            Self::Numbers(numbers) => numbers.into_iter().map(Self::Number).collect(),
            Self::Matrix(matrix) => Self::Numbers(matrix.into_column_major()).items(),
            Self::Texts(texts) => texts.into_iter().map(Self::Text).collect(),
            one => vec![one],
        }
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

macro_rules! conversions {
    ($($from:ty => $variant:ident,)*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    bool => Flag, u64 => Whole, f64 => Number, &str => Text, String => Text, Vec<f64> => Numbers,
    &[f64] => Numbers, &[usize] => Indices, &[String] => Texts, Vec<String> => Texts,
    Record => Record,
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Whole(count as u64)
    }
}
