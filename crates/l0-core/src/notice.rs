//! What the user should know beside a result, as data that each front end words in its own way.

use std::fmt;

/// The most subjects that a merged notice names.
const NAMED: usize = 5;

/// How a front end writes an option, given its name in the request and perhaps a value.
pub type Spelling = fn(&str, Option<&str>) -> String;

/// How much a notice matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// How the input was read, or what was chosen for the user.
    #[default]
    Detail,
    /// Something that may change the answer.
    Warning,
}

/// One note. [`detail!`](crate::detail) and [`warning!`](crate::warning) make one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notice {
    /// Notices of one kind, on one source, are merged, unless it is empty.
    pub kind: &'static str,
    /// How much it matters.
    pub weight: Weight,
    /// Whether it tells of data that were left out. Python and R raise a warning for those.
    pub is_omission: bool,
    /// The file or the trace that it concerns, if any.
    pub source: Option<String>,
    /// What happened. It may hold the user's text, and names no option.
    pub text: String,
    /// What it concerns there, and what follows the count when several are merged.
    pub subject: Option<(String, &'static str)>,
    /// What helps, for [`spell`]. It holds no text of the user's.
    pub advice: String,
}

/// A [`Notice`] of this kind that is a detail, with a formatted text.
#[doc(hidden)]
#[macro_export]
macro_rules! detail {
    ($kind:literal, $($text:tt)*) => {
        $crate::notice::Notice { kind: $kind, text: format!($($text)*), ..Default::default() }
    };
}

/// As [`detail!`], for a warning.
#[doc(hidden)]
#[macro_export]
macro_rules! warning {
    ($($all:tt)*) => {
        $crate::notice::Notice { weight: $crate::notice::Weight::Warning, ..$crate::detail!($($all)*) }
    };
}

impl Notice {
    /// With `several` such as "columns are constant".
    pub fn about(self, subject: impl Into<String>, several: &'static str) -> Self {
        Self { subject: Some((subject.into(), several)), ..self }
    }

    /// With advice such as "`baseline=drift` fits that".
    pub fn advise(self, advice: impl Into<String>) -> Self {
        Self { advice: advice.into(), ..self }
    }

    /// As one that tells of data that were left out.
    pub fn omitting(self) -> Self {
        Self { is_omission: true, ..self }
    }

    /// As one that concerns this file or trace.
    pub fn of(self, source: impl fmt::Display) -> Self {
        Self { source: Some(source.to_string()), ..self }
    }

    /// The whole sentence.
    pub fn spelled(&self, spelling: Spelling) -> String {
        let source = self.source.as_ref().map(|it| format!("{it}: ")).unwrap_or_default();
        let joint = if self.advice.is_empty() { "" } else { "; " };
        format!("{source}{}{joint}{}", self.text, spell(&self.advice, spelling))
    }
}

/// One notice for each kind and source, in the order of their first.
pub fn merged<'a>(notices: impl IntoIterator<Item = &'a Notice>) -> Vec<Notice> {
    let mut groups: Vec<Vec<&Notice>> = Vec::new();
    for new in notices {
        let is_alike = |old: &Notice| (old.kind, &old.source) == (new.kind, &new.source);
        match groups.iter_mut().find(|group| !new.kind.is_empty() && is_alike(group[0])) {
            Some(group) => group.extend((group[0] != new).then_some(new)),
            None => groups.push(vec![new]),
        }
    }
    let merge = |group: Vec<&Notice>| {
        let (first, count) = (group[0], group.len());
        let subjects = group.iter().take(NAMED).filter_map(|it| Some(&it.subject.as_ref()?.0[..]));
        let (names, rest) = (Vec::from_iter(subjects).join(", "), count.saturating_sub(NAMED));
        let text = match first.subject {
            _ if count == 1 => return first.clone(),
            Some((_, several)) if rest == 0 => format!("{count} {several}: {names}"),
            Some((_, several)) => format!("{count} {several}: {names} and {rest} more"),
            None => format!("{} (and {} more like it)", first.text, count - 1),
        };
        Notice { text, ..first.clone() }
    };
    groups.into_iter().map(merge).collect()
}

/// The sentences of the [`merged`] notices.
pub fn lines<'a>(notices: impl IntoIterator<Item = &'a Notice>, spelling: Spelling) -> Vec<String> {
    merged(notices).iter().map(|notice| notice.spelled(spelling)).collect()
}

/// `advice` with each option spelt. An option stands between backticks, as `name` or `name=value`.
pub fn spell(advice: &str, spelling: Spelling) -> String {
    let piece = |(at, piece): (usize, &str)| match piece.split_once('=') {
        _ if at % 2 == 0 => piece.into(),
        Some((name, value)) => spelling(name, Some(value)),
        None => spelling(piece, None),
    };
    advice.split('`').enumerate().map(piece).collect()
}

/// The [`Spelling`] for a caller that is no front end.
pub fn plain(name: &str, value: Option<&str>) -> String {
    match value {
        None | Some("" | "true") => format!("`{name}`"),
        Some(value) => format!("`{name}: {value}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_kind_makes_one_line_and_the_users_text_is_never_an_option() {
        let constant =
            |at| detail!("constant", "`{at}` is flat").about(format!("x{at}"), "are flat");
        let mut notices = Vec::from_iter((1..=7).map(constant));
        notices.insert(1, constant(8).of("b.csv").advise("see `exclude` or `select=cv`"));
        let lines = lines(&notices, plain);
        let other = "b.csv: `8` is flat; see `exclude` or `select: cv`";
        assert_eq!(lines, ["7 are flat: x1, x2, x3, x4, x5 and 2 more", other]);
    }
}
