//! The words that a page takes from the user.

use std::collections::HashSet;

use l0solve::notice::{Notice, Spelling, Weight, merged, plain};
use l0solve::warning;

use crate::page::Page;

/// Writes HTML pages. Each method takes a problem and the result of solving that problem.
#[derive(Clone, Debug)]
pub struct Report {
    title: String,
    pub(crate) response_name: String,
    notes: Vec<Notice>,
    spelling: Spelling,
    pub(crate) names: Vec<String>,
    pub(crate) inequality_names: Vec<String>,
}

impl Report {
    /// A report with this heading, such as the name of the data's file.
    pub fn new(title: impl Into<String>) -> Self {
        let (response_name, notes, names) = ("response".into(), Vec::new(), Vec::new());
        Self {
            title: title.into(),
            response_name,
            notes,
            names,
            inequality_names: Vec::new(),
            spelling: plain,
        }
    }

    /// Names the columns of a matrix problem. Default: their indices, from 0. A regression has
    /// its own names.
    #[must_use]
    pub fn with_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Names the response. Default: "response".
    #[must_use]
    pub fn with_response_name(self, name: impl Into<String>) -> Self {
        Self { response_name: name.into(), ..self }
    }

    /// Remarks to list on the page, such as the number of rows dropped. A regression's own notes
    /// are listed after them. Default: none.
    #[must_use]
    pub fn with_notes(self, notes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let given = |text: String| warning!("", "{text}");
        Self { notes: notes.into_iter().map(Into::into).map(given).collect(), ..self }
    }

    /// Names the inequalities. Default: their indices, from 0.
    #[must_use]
    pub fn with_inequality_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { inequality_names: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds notes as data, with the front end's way with options.
    #[doc(hidden)]
    #[must_use]
    pub fn with_notices(mut self, notices: &[Notice], spelling: Spelling) -> Self {
        self.notes.extend_from_slice(notices);
        Self { spelling, ..self }
    }

    /// A page that the warnings head, and whose end lists the details. Those of the result's `own`
    /// notices that were not given already are added.
    pub(crate) fn page(&self, subtitle: &str, own: impl IntoIterator<Item = Notice>) -> Page {
        let mut all = self.notes.clone();
        let line = |notice: &Notice| notice.spelled(self.spelling);
        let known: HashSet<String> = all.iter().map(line).collect();
        all.extend(own.into_iter().filter(|notice| !known.contains(&line(notice))));
        let warnings = merged(all.iter().filter(|it| it.weight == Weight::Warning));
        let mut page = Page::new(&self.title, subtitle);
        let unsaid = all.iter().filter(|notice| !warnings.contains(notice)).map(line).collect();
        page.notes(warnings.iter().map(line).collect(), unsaid);
        page
    }

    pub(crate) fn name(&self, column: usize) -> String {
        self.names.get(column).cloned().unwrap_or_else(|| format!("column {column}"))
    }
}
