//! The words that a page takes from the user.

/// Writes HTML pages. Each method takes a problem and the result of solving that problem.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) title: String,
    pub(crate) response_name: String,
    pub(crate) notes: Vec<String>,
    pub(crate) names: Vec<String>,
}

impl Report {
    /// A report with this heading, such as the name of the data's file.
    pub fn new(title: impl Into<String>) -> Self {
        let response_name = "response".into();
        Self { title: title.into(), response_name, notes: Vec::new(), names: Vec::new() }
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
        Self { notes: notes.into_iter().map(Into::into).collect(), ..self }
    }

    pub(crate) fn name(&self, column: usize) -> String {
        self.names.get(column).cloned().unwrap_or_else(|| format!("column {column}"))
    }
}
