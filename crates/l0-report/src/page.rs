//! The parts of an HTML page. Every method takes plain text and escapes it.

use crate::chart::Chart;
use crate::text::{count, escape, shorten};

/// The width of the page's column, in pixels.
pub(crate) const WIDTH: u32 = 960;

/// Longer tables and lists are cut short, with a remark.
const MOST_ROWS: usize = 500;

pub(crate) struct Page {
    title: String,
    body: String,
    end: String,
}

/// A table's column: words are set left and may wrap, and numbers are set right.
#[derive(Clone, Copy)]
pub(crate) enum Column<'a> {
    Words(&'a str),
    Numbers(&'a str),
}

impl Page {
    pub fn new(title: &str, subtitle: &str) -> Self {
        let title = escape(&shorten(title, 200));
        let mut page = Self { body: format!("<h1>{title}</h1>\n"), title, end: String::new() };
        page.paragraph(subtitle);
        page
    }

    pub fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape(text));
    }

    /// The box that says what was proven.
    pub fn verdict(&mut self, proven: bool, headline: &str, detail: &str) {
        let class = if proven { "verdict proven" } else { "verdict" };
        let (headline, detail) = (escape(headline), escape(detail));
        self.body += &format!("<p class=\"{class}\"><strong>{headline}</strong> {detail}</p>\n");
    }

    /// A row of labelled figures.
    pub fn facts(&mut self, facts: &[(&str, String)]) {
        self.body += "<dl>";
        for (label, value) in facts {
            self.body +=
                &format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(label), escape(value));
        }
        self.body += "</dl>\n";
    }

    /// Lists the `warnings` here, and folds the `details` away at the end of the page.
    pub fn notes(&mut self, warnings: Vec<String>, details: Vec<String>) {
        let list = |notes: &[String]| {
            let item = |note: &String| format!("<li>{}</li>\n", escape(&shorten(note, 1000)));
            let rest =
                (notes.len() > MOST_ROWS).then(|| format!("and {} more", notes.len() - MOST_ROWS));
            notes.iter().take(MOST_ROWS).chain(&rest).map(item).collect::<String>()
        };
        if !warnings.is_empty() {
            self.body += &format!("<ul class=\"warnings\">\n{}</ul>\n", list(&warnings));
        }
        if !details.is_empty() {
            let summary = format!("<summary>Details ({})</summary>", count(details.len()));
            self.end = format!("<details>{summary}<ul>\n{}</ul></details>\n", list(&details));
        }
    }

    /// Charts side by side, as far as they fit.
    pub fn charts(&mut self, charts: &[Chart]) {
        let drawings: String = charts.iter().map(Chart::to_svg).collect();
        self.body += &format!("<div class=\"charts\">{drawings}</div>\n");
    }

    /// A table, with the row at index `chosen` highlighted.
    pub fn table(
        &mut self,
        columns: &[Column],
        rows: impl ExactSizeIterator<Item = Vec<String>>,
        chosen: Option<usize>,
    ) {
        let cell = |tag: &str, column: &Column, text: &str| match column {
            Column::Words(_) => {
                format!("<{tag} class=\"words\">{}</{tag}>", escape(&shorten(text, 300)))
            }
            Column::Numbers(_) => format!("<{tag}>{}</{tag}>", escape(text)),
        };
        let mut table = String::from("<table><thead><tr>");
        for column @ (Column::Words(name) | Column::Numbers(name)) in columns {
            table += &cell("th", column, name);
        }
        table += "</tr></thead><tbody>\n";
        let length = rows.len();
        for (index, row) in rows.take(MOST_ROWS).enumerate() {
            table += if chosen == Some(index) { "<tr class=\"chosen\">" } else { "<tr>" };
            table.extend(columns.iter().zip(&row).map(|(column, text)| cell("td", column, text)));
            table += "</tr>\n";
        }
        self.scrolling_markup(&(table + "</tbody></table>"));
        if length > MOST_ROWS {
            self.paragraph(&format!("The first {MOST_ROWS} of {} are shown.", count(length)));
        }
    }

    /// The one way in for markup, whose text the caller has escaped.
    pub fn scrolling_markup(&mut self, markup: &str) {
        self.body += &format!("<div class=\"scroll\">{markup}</div>\n");
    }

    pub fn finish(self) -> String {
        let Self { title, body, end } = self;
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta name=\"generator\" content=\"l0solve {}\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n{body}{end}</body>\n</html>\n",
            env!("CARGO_PKG_VERSION"),
            include_str!("page.css"),
        )
    }
}
