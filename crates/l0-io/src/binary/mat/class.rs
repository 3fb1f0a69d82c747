//! Which of a MAT-file's variables is meant, and whether it can be read.

use crate::error::{Result, fail, quote};
use crate::names;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Numeric,
    Sparse,
    Other,
}

/// The position of the variable that `wanted` names, or of the only numeric one, and any column.
pub fn pick<'a>(
    variables: &[(String, Class)],
    wanted: Option<&'a str>,
) -> Result<(usize, Option<&'a str>)> {
    let is_numeric = |index: &usize| variables[*index].1 != Class::Other;
    let mut choices: Vec<usize> = (0..variables.len()).collect();
    if wanted.is_none() && choices.iter().any(is_numeric) {
        choices.retain(is_numeric);
    }
    let names: Vec<String> = choices.iter().map(|&index| variables[index].0.clone()).collect();
    let (choice, column) = names::pick(&names, wanted, "variable")?;
    let name = quote(&names[choice]);
    match variables[choices[choice]].1 {
        Class::Numeric => Ok((choices[choice], column)),
        Class::Sparse => fail!("{name} is sparse; save full({}) instead", name.trim_matches('"')),
        Class::Other => {
            fail!("{name} is text, a cell, a struct or an object; save it as a numeric matrix")
        }
    }
}
