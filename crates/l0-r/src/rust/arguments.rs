//! The arguments of an R function, by name. Each is checked as it is copied to its Rust type.

use std::time::Duration;

use l0solve::{Error, Matrix};
use savvy::{ListSexp, NotAvailableValue, NumericSexp, Result, Sexp, StringSexp, savvy_err};

/// A named list, in which NULL means "not given".
pub struct Arguments(ListSexp);

impl Arguments {
    pub fn new(list: ListSexp) -> Self {
        Self(list)
    }

    pub fn get<T: FromR>(&self, name: &str) -> Result<Option<T>> {
        let given = self.0.get(name).filter(|value| !value.is_null());
        let refusal = || savvy_err!("'{name}' must be {}", T::EXPECTED);
        given.map(|value| T::from_r(value).ok_or_else(refusal)).transpose()
    }

    pub fn require<T: FromR>(&self, name: &str) -> Result<T> {
        self.get(name)?.ok_or_else(|| savvy_err!("'{name}' must be {}", T::EXPECTED))
    }

    /// Starts a chain of options on `builder`.
    pub fn on<B>(&self, builder: B) -> Chain<'_, B> {
        Chain { arguments: self, builder }
    }
}

/// Applies to a builder those of its options that were given.
pub struct Chain<'a, B> {
    arguments: &'a Arguments,
    builder: B,
}

impl<B> Chain<'_, B> {
    pub fn set<T: FromR>(self, name: &str, set: impl FnOnce(B, T) -> B) -> Result<Self> {
        self.try_set(name, |builder, value| Ok(set(builder, value)))
    }

    pub fn try_set<T: FromR>(
        mut self,
        name: &str,
        set: impl FnOnce(B, T) -> std::result::Result<B, Error>,
    ) -> Result<Self> {
        if let Some(value) = self.arguments.get(name)? {
            self.builder = set(self.builder, value)?;
        }
        Ok(self)
    }

    pub fn finish(self) -> B {
        self.builder
    }
}

pub trait FromR: Sized {
    /// Completes "must be".
    const EXPECTED: &str;

    fn from_r(value: Sexp) -> Option<Self>;
}

fn only<T>(values: Vec<T>) -> Option<T> {
    <[T; 1]>::try_from(values).ok().map(|[value]| value)
}

fn whole(value: f64) -> Option<usize> {
    (value >= 0.0 && value == value.trunc()).then_some(value as usize)
}

impl FromR for Vec<f64> {
    const EXPECTED: &str = "numeric";

    fn from_r(value: Sexp) -> Option<Self> {
        let is_factor = value.get_class().is_some_and(|classes| classes.contains(&"factor"));
        let numbers = NumericSexp::try_from(value).ok().filter(|_| !is_factor)?;
        Some(numbers.iter_f64().collect())
    }
}

impl FromR for Matrix {
    const EXPECTED: &str = "a numeric matrix";

    fn from_r(value: Sexp) -> Option<Self> {
        let &[rows, cols] = value.get_dim()? else { return None };
        Self::from_column_major(rows as usize, cols as usize, Vec::from_r(value)?).ok()
    }
}

impl FromR for f64 {
    const EXPECTED: &str = "one number";

    fn from_r(value: Sexp) -> Option<Self> {
        only::<f64>(Vec::from_r(value)?).filter(|number| !number.is_nan())
    }
}

/// `Inf` is the largest.
impl FromR for usize {
    const EXPECTED: &str = "one whole number that is at least 0";

    fn from_r(value: Sexp) -> Option<Self> {
        whole(f64::from_r(value)?)
    }
}

impl FromR for u64 {
    const EXPECTED: &str = usize::EXPECTED;

    fn from_r(value: Sexp) -> Option<Self> {
        usize::from_r(value).map(|count| count as Self)
    }
}

/// Positions, which R counts from 1 and Rust from 0.
impl FromR for Vec<usize> {
    const EXPECTED: &str = "positions, counted from 1";

    fn from_r(value: Sexp) -> Option<Self> {
        Vec::<f64>::from_r(value)?.into_iter().map(|position| whole(position - 1.0)).collect()
    }
}

impl FromR for Duration {
    const EXPECTED: &str = "a number of seconds that is at least 0";

    fn from_r(value: Sexp) -> Option<Self> {
        let seconds = f64::from_r(value).filter(|&seconds| seconds >= 0.0)?;
        Some(Self::try_from_secs_f64(seconds).unwrap_or(Self::MAX))
    }
}

impl FromR for bool {
    const EXPECTED: &str = "TRUE or FALSE";

    fn from_r(value: Sexp) -> Option<Self> {
        value.try_into().ok()
    }
}

impl FromR for Vec<String> {
    const EXPECTED: &str = "text with no NA";

    fn from_r(value: Sexp) -> Option<Self> {
        let texts = StringSexp::try_from(value).ok()?;
        texts.iter().map(|text| (!text.is_na()).then(|| text.to_owned())).collect()
    }
}

impl FromR for String {
    const EXPECTED: &str = "one string";

    fn from_r(value: Sexp) -> Option<Self> {
        only(Vec::from_r(value)?)
    }
}

impl<T: FromR> FromR for Vec<(String, T)> {
    const EXPECTED: &str = "a named list";

    fn from_r(value: Sexp) -> Option<Self> {
        let list = ListSexp::try_from(value).ok()?;
        list.iter().map(|(name, item)| Some((name.to_owned(), T::from_r(item)?))).collect()
    }
}
