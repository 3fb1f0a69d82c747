//! Filling a request: from the command line by clap, and from Python or R by name.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::builder::{OsStringValueParser, PossibleValue, TypedValueParser};
use l0solve::Error;

use crate::read::{Read, Refusal, choices};
use crate::value::Value;

/// Declares a struct of options. A field `name: Type = reader` is the flag `--name` and the argument
/// of that name, checked by one of the functions in [`read`](crate::read). Its type is `bool`, an
/// `Option`, or a `Vec` if it may be repeated. A field with no reader is another request.
#[macro_export]
macro_rules! request {
    (@read $given:ident $field:ident $type:ty = $read:expr) => {
        $crate::Field::read($given, stringify!($field), $read)?
    };
    (@read $given:ident $field:ident $type:ty) => { <$type>::read($given)? };
    ($(#[$($outer:tt)*])* $name:ident {
        $($(#[$($inner:tt)*])* $field:ident: $type:ty $(= $read:expr)?,)*
    }) => {
        #[derive(Clone, Debug, Default, clap::Args)]
        $(#[$($outer)*])*
        pub struct $name {$(
            $(#[arg(long, value_parser = $crate::Parser($read))])?
            $(#[$($inner)*])*
            pub $field: $type,
        )*}

        impl $name {
            /// Takes each option from a call's arguments.
            pub fn read(given: &dyn $crate::Given) -> Result<Self, l0solve::Error> {
                Ok(Self { $($field: $crate::request!(@read given $field $type $(= $read)?),)* })
            }
        }
    };
}

/// The arguments of a call in Python or R.
pub trait Given {
    /// [`Value::None`] if the option was not given.
    fn value(&self, name: &str) -> Value;
    /// A value that is refused, as the user would write it.
    fn shown(&self, _name: &str) -> Option<String> {
        None
    }
    /// What a value must be, in the language's own terms.
    fn worded(&self, expected: String) -> String {
        expected
    }
}

impl dyn Given + '_ {
    pub fn get<T>(&self, name: &str, read: impl Fn(Value) -> Read<T>) -> Result<Option<T>, Error> {
        let expected = match self.value(name) {
            Value::None => return Ok(None),
            value => match read(value) {
                Ok(value) => return Ok(Some(value)),
                Err(Refusal::Invalid(error)) => return Err(error),
                Err(Refusal::Expected(expected)) => expected.into(),
                Err(Refusal::Choice(kind, names)) => choices(kind, &names),
            },
        };
        let got = self.shown(name).map(|it| format!("; got {it:.60}").replace('`', "'"));
        let (expected, got) = (self.worded(expected), got.unwrap_or_default());
        Err(Error::Usage(format!("`{name}` must be {expected}{got}")))
    }

    pub fn require<T>(&self, name: &str, read: fn(Value) -> Read<T>) -> Result<T, Error> {
        self.get(name, read)?.ok_or_else(|| Error::Usage(format!("`{name}` must be given")))
    }
}

/// The type of a field whose values are each a `T`.
pub trait Field<T>: Sized {
    fn read(given: &dyn Given, name: &str, read: fn(Value) -> Read<T>) -> Result<Self, Error>;
}

impl<T> Field<T> for Option<T> {
    fn read(given: &dyn Given, name: &str, read: fn(Value) -> Read<T>) -> Result<Self, Error> {
        given.get(name, read)
    }
}

impl Field<bool> for bool {
    fn read(given: &dyn Given, name: &str, read: fn(Value) -> Read<bool>) -> Result<Self, Error> {
        Ok(given.get(name, read)?.unwrap_or_default())
    }
}

impl<T> Field<T> for Vec<T> {
    fn read(given: &dyn Given, name: &str, read: fn(Value) -> Read<T>) -> Result<Self, Error> {
        Ok(given.get(name, |value| crate::read::each(value, read))?.unwrap_or_default())
    }
}

/// A reader, for clap.
#[derive(Clone)]
pub struct Parser<T>(pub fn(Value) -> Read<T>);

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Parser<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        word: &OsStr,
    ) -> Result<T, clap::Error> {
        let read = self.0;
        let parser = OsStringValueParser::new().try_map(move |word| read(Value::Typed(word)));
        parser.parse_ref(command, arg, word)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let Err(Refusal::Choice(_, names)) = self.0(Value::Other) else { return None };
        Some(Box::new(names.into_iter().map(PossibleValue::new)))
    }
}

/// What Python and R give as values, and the command as a file or a name that it must
/// [`load`](Self::load).
#[derive(Clone, Debug)]
pub struct Stated<T> {
    word: Option<PathBuf>,
    values: Option<T>,
}

impl<T> Stated<T> {
    pub fn of(values: T) -> Self {
        Self { word: None, values: Some(values) }
    }

    pub fn read(value: Value, read: impl Fn(Value) -> Read<T>) -> Read<Self> {
        match value {
            Value::Typed(word) => Ok(Self { word: Some(word.into()), values: None }),
            other => read(other).map(Self::of),
        }
    }

    /// Reads what the command line named, if the option was given so.
    pub fn load<'a, E>(
        stated: impl IntoIterator<Item = &'a mut Self>,
        mut read: impl FnMut(&Path) -> Result<T, E>,
    ) -> Result<(), E>
    where
        T: 'a,
    {
        for Self { word, values } in stated {
            *values = word.as_deref().map(&mut read).transpose()?.or(values.take());
        }
        Ok(())
    }

    /// # Panics
    /// If the command has not loaded them.
    pub fn values(&self) -> &T {
        self.values.as_ref().expect("the command loads every file before it poses a problem")
    }

    /// As [`apply`], with the file's name in any error.
    pub fn apply<B>(
        stated: &Option<Self>,
        builder: B,
        set: impl FnOnce(B, &T) -> Result<B, Error>,
    ) -> Result<B, Error> {
        let Some(stated) = stated else { return Ok(builder) };
        set(builder, stated.values()).map_err(|error| match &stated.word {
            Some(file) => Error::Usage(format!("{}: {error}", file.display()).replace('`', "'")),
            None => error,
        })
    }
}

/// Sets an option of `builder`, if it was given.
pub fn apply<B, T>(
    option: Option<T>,
    builder: B,
    set: impl FnMut(B, T) -> Result<B, Error>,
) -> Result<B, Error> {
    option.into_iter().try_fold(builder, set)
}

/// Refuses options that do not go together. The `advice` has each between backticks.
pub fn ensure(is_met: bool, advice: &str) -> Result<(), Error> {
    if is_met { Ok(()) } else { Err(Error::Usage(advice.into())) }
}
