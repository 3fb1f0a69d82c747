//! One call from R: its arguments, and its search, during which R must notice an interrupt.

use l0_request::solve::Resumption;
use l0_request::{Given, Search, Value, watched};
use l0solve::{Error, Progress, Solver};
use savvy::{FunctionArgs, FunctionSexp, ListSexp};

use crate::value::from_r;

pub struct Call {
    /// A named list, in which NULL means "not given".
    pub arguments: ListSexp,
    pub poll: FunctionSexp,
}

pub enum Failure {
    Refused(Error),
    /// R left the poll, and goes on once the search is cancelled.
    Jump(savvy::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

/// An option's name in R. Two are those of leaps.
fn dotted(name: &str) -> String {
    match name {
        "max_size" => "nvmax".into(),
        "best" => "nbest".into(),
        _ => name.replace('_', "."),
    }
}

/// R's [`Spelling`](l0solve::notice::Spelling).
pub fn argument(name: &str, value: Option<&str>) -> String {
    let value = match value {
        None | Some("") => return format!("'{}'", dotted(name)),
        Some(flag @ ("true" | "false")) => flag.to_uppercase(),
        Some(number) if number.parse::<f64>().is_ok() => number.into(),
        Some(word) => format!("{word:?}"),
    };
    if name.is_empty() { value } else { format!("{} = {value}", dotted(name)) }
}

impl Given for Call {
    fn value(&self, name: &str) -> Value {
        self.arguments.get(&dotted(name)).map_or(Value::None, from_r)
    }

    /// Every value of R is a vector, so the count needs saying.
    fn worded(&self, expected: String) -> String {
        expected.strip_prefix("a ").map(|rest| format!("one {rest}")).unwrap_or(expected)
    }
}

impl Call {
    pub fn given(&self) -> &dyn Given {
        self
    }

    pub fn run<T: Send>(
        &self,
        search: impl FnOnce(&Solver) -> Result<T, Error> + Send,
    ) -> Result<T, Failure> {
        let solver = Resumption::read(self)?.started(Search::read(self)?.solver());
        let poll = |progress: Option<Progress>| {
            let mut arguments = FunctionArgs::new();
            if let Some(it) = progress {
                let seconds = it.elapsed.as_secs_f64();
                arguments.add("", vec![seconds, it.nodes as f64, it.incumbent, it.gap()])?;
            }
            self.poll.call(arguments).map(drop)
        };
        match watched(solver, search, poll) {
            (_, Some(jump)) => Err(Failure::Jump(jump)),
            (result, None) => Ok(result?),
        }
    }
}
