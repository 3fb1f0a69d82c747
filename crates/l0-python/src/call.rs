//! One call from Python: its options, its errors, and its search, which Ctrl-C must still end.

use l0_request::solve::Resumption;
use l0_request::{Given, Search, Value, watched};
use l0solve::{Error, Progress, Solver};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::input;

/// The options of a call, by name.
#[derive(FromPyObject)]
pub struct Call<'py>(pub Bound<'py, PyDict>);

/// A result, and the exception that cut its search short. Python raises that, with the result
/// attached.
pub type Interruptible<T> = Answer<(T, Option<PyErr>)>;

pub type Answer<T> = Result<T, Raised>;

/// An exception. Every error of the solver or of a reader is a `ValueError`.
pub struct Raised(PyErr);

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        Self(PyValueError::new_err(error.spelled(keyword)))
    }
}

impl From<l0_io::Error> for Raised {
    fn from(error: l0_io::Error) -> Self {
        Self(PyValueError::new_err(error.spelled(keyword)))
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

/// Python's [`Spelling`](l0solve::notice::Spelling).
pub fn keyword(name: &str, value: Option<&str>) -> String {
    let value = match value {
        None => return name.into(),
        Some("true") => "True".into(),
        Some("false") => "False".into(),
        Some(plain) if plain.is_empty() || plain.parse::<f64>().is_ok() => plain.into(),
        Some(word) => format!("{word:?}"),
    };
    if name.is_empty() { value } else { format!("{name}={value}") }
}

impl Given for Call<'_> {
    fn value(&self, name: &str) -> Value {
        self.item(name).map_or(Value::None, |given| input::value(&given, 0))
    }

    fn shown(&self, name: &str) -> Option<String> {
        self.item(name).map(|given| format!("{given:?}"))
    }
}

impl<'py> Call<'py> {
    fn item(&self, name: &str) -> Option<Bound<'py, PyAny>> {
        self.0.get_item(name).ok().flatten().filter(|given| !given.is_none())
    }

    /// Runs `search` without the GIL. The call's `check` is called now and then, and may raise to
    /// stop it; so may its `progress`, which is a `Watcher`.
    pub fn run<T: Send>(
        &self,
        search: impl FnOnce(&Solver) -> Result<T, Error> + Send,
    ) -> Interruptible<T> {
        let solver = Resumption::read(self)?.started(Search::read(self)?.solver());
        let [watcher, check] = ["progress", "check"].map(|it| self.item(it).map(Bound::unbind));
        let poll = |py: Python<'_>, progress: Option<Progress>| {
            py.check_signals()?;
            if let Some((watcher, it)) = watcher.as_ref().zip(progress) {
                let seconds = it.elapsed.as_secs_f64();
                let state = (seconds, it.nodes, it.incumbent, it.lower_bound, it.gap());
                watcher.call_method1(py, "show", state)?;
            }
            check.iter().try_for_each(|check| check.call0(py).map(drop))
        };
        let py = self.0.py();
        let (result, raised) =
            py.detach(|| watched(solver, search, |it| Python::attach(|py| poll(py, it))));
        watcher.iter().try_for_each(|watcher| watcher.call_method0(py, "close").map(drop))?;
        match result {
            Ok(result) => Ok((result, raised)),
            Err(error) => Err(raised.map_or(error.into(), Raised)),
        }
    }
}
