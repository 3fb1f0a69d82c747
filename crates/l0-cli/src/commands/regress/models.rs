//! The result of `l0solve regress`.

use l0_report::Report;
use l0solve::{Criterion, Family, Model, Regression, Subsets};
use serde::Serialize;

use crate::coefficients::Coefficients;
use crate::console::plain;
use crate::print::text::{duration, number, percent, table};
use crate::print::{json, solution};
use crate::session::Outcome;

const INTERCEPT: &str = "(intercept)";
/// A longer list of variables is shown as its difference from an earlier model.
const LIST_WIDTH: usize = 44;

pub struct Models<'a> {
    pub regression: &'a Regression,
    pub subsets: &'a Subsets,
    pub target: &'a str,
    pub classes: Option<&'a [String; 2]>,
    pub dropped_rows: usize,
    pub predictions: Option<&'a [f64]>,
    /// Whether the summary ends with them.
    pub lists_predictions: bool,
    /// The notes that `subsets` does not hold.
    pub reading_notes: Vec<String>,
}

#[derive(Serialize)]
struct SubsetsJson<'a> {
    status: &'static str,
    target: &'a str,
    family: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<&'a [String; 2]>,
    rows: usize,
    dropped_rows: usize,
    criterion: &'static str,
    nodes: u64,
    seconds: f64,
    selected: ModelJson<'a>,
    models: Vec<ModelJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    predictions: Option<&'a [f64]>,
}

#[derive(Serialize)]
struct ModelJson<'a> {
    size: usize,
    rank: usize,
    status: &'static str,
    terms: Vec<&'a str>,
    variables: Vec<&'a str>,
    coefficients: &'a [f64],
    intercept: f64,
    rss: f64,
    deviance: f64,
    bic: f64,
    ebic: f64,
    aic: f64,
    cp: Option<f64>,
    r2: f64,
    adjr2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cv: Option<f64>,
    objective: f64,
    lower_bound: f64,
    gap: f64,
    bound: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    separating: Vec<&'a str>,
}

impl<'a> Models<'a> {
    fn names(&self, variables: &[usize]) -> Vec<&'a str> {
        json::pick(self.regression.names(), variables)
    }

    fn term_names(&self, terms: &[usize]) -> Vec<&'a str> {
        terms.iter().map(|&term| &self.regression.terms()[term].name[..]).collect()
    }

    fn model_json(&self, model: &'a Model) -> ModelJson<'a> {
        ModelJson {
            size: model.size,
            rank: model.rank,
            status: model.status.as_str(),
            terms: self.term_names(&model.terms),
            variables: self.names(&model.variables),
            coefficients: &model.coefficients,
            intercept: model.intercept,
            rss: model.rss,
            deviance: model.deviance,
            bic: model.bic,
            ebic: model.ebic,
            aic: model.aic,
            cp: model.cp,
            r2: model.r2,
            adjr2: model.adjusted_r2,
            cv: model.cv_error,
            objective: model.objective,
            lower_bound: model.lower_bound,
            gap: model.gap(),
            bound: model.bound,
            separating: self.names(&model.separating),
        }
    }

    /// The selected model's coefficients, the intercept first.
    fn selected(&self) -> impl Iterator<Item = (&'a str, f64)> {
        let model = self.subsets.selected_model();
        let intercept = self.regression.has_intercept().then_some((INTERCEPT, model.intercept));
        let slopes = self.names(&model.variables).into_iter().zip(model.coefficients.clone());
        intercept.into_iter().chain(slopes)
    }

    fn model_table(&self) -> String {
        let Subsets { models, selected, criterion, .. } = self.subsets;
        // Columns that would say the same of every model are left blank, and so vanish.
        let shown = |is_shown: bool, text: String| if is_shown { text } else { String::new() };
        let has_ranks = models.iter().any(|model| model.rank > 1);
        let has_statuses = models.iter().any(|model| model.status != self.subsets.status)
            || !self.subsets.status.is_optimal();
        let is_gaussian = self.regression.family() == Family::Gaussian;
        let header = vec![
            String::new(),
            "size".into(),
            shown(has_ranks, "rank".into()),
            if is_gaussian { "rss" } else { "deviance" }.into(),
            if is_gaussian { "R²" } else { "explained" }.into(),
            criterion.to_string(),
            shown(has_statuses, "status".into()),
            shown(has_statuses, "gap".into()),
            "variables".into(),
        ];
        let rows = models.iter().enumerate().map(|(index, model)| {
            vec![
                shown(index == *selected, "*".into()),
                model.size.to_string(),
                shown(has_ranks, model.rank.to_string()),
                number(model.deviance),
                format!("{:.4}", model.r2),
                model.score(*criterion).map_or(String::new(), |it| score(it, *criterion)),
                shown(has_statuses, model.status.to_string()),
                shown(has_statuses, percent(model.gap())),
                self.variables(model, models[..index].iter().rfind(|it| it.rank == 1)),
            ]
        });
        table("<>>>>><><", [header].into_iter().chain(rows))
    }

    /// A model's terms: all of them, or how they differ from those of an `earlier` model.
    fn variables(&self, model: &Model, earlier: Option<&Model>) -> String {
        let whole = self.term_names(&model.terms).join(", ");
        let Some(earlier) = earlier.filter(|_| whole.len() > LIST_WIDTH) else { return whole };
        let changes = |of: &Model, to: &Model, sign: &str| -> String {
            let only = of.terms.iter().filter(|index| !to.terms.contains(index));
            only.map(|&index| format!(" {sign} {}", self.regression.terms()[index].name)).collect()
        };
        let (added, removed) = (changes(model, earlier, "+"), changes(earlier, model, "-"));
        let difference = format!("(size {}){added}{removed}", earlier.size);
        if difference.len() < whole.len() { difference } else { whole }
    }
}

impl Outcome for Models<'_> {
    fn summary(&self) -> String {
        let subsets = self.subsets;
        let terms = self.selected().map(|(name, value)| vec![format!("  {name}"), number(value)]);
        let kind = match self.regression.family() {
            Family::Binomial => "logistic ",
            Family::Poisson => "Poisson ",
            _ => "",
        };
        let predictions = self.predictions.filter(|_| self.lists_predictions);
        format!(
            "Best {kind}models of {} from {} rows and {} predictors, in {}\nStatus: {}\n\n{}\n\
             * Selected by {}: size {}\n{}{}",
            plain(self.target),
            subsets.rows,
            self.regression.names().len(),
            duration(subsets.elapsed),
            solution::verdict(subsets.status),
            self.model_table(),
            subsets.criterion,
            subsets.selected_model().size,
            table("<>", terms),
            predictions.map(prediction_table).unwrap_or_default()
        )
    }

    fn json(&self) -> impl Serialize {
        SubsetsJson {
            status: self.subsets.status.as_str(),
            target: self.target,
            family: self.regression.family().as_str(),
            classes: self.classes,
            predictions: self.predictions,
            rows: self.subsets.rows,
            dropped_rows: self.dropped_rows,
            criterion: self.subsets.criterion.as_str(),
            nodes: self.subsets.nodes,
            seconds: self.subsets.elapsed.as_secs_f64(),
            selected: self.model_json(self.subsets.selected_model()),
            models: self.subsets.models.iter().map(|model| self.model_json(model)).collect(),
        }
    }

    fn coefficients(&self) -> Option<Coefficients> {
        let (names, values): (Vec<String>, Vec<f64>) =
            self.selected().map(|(name, value)| (name.to_owned(), value)).unzip();
        Some(Coefficients::of(values, Some(&names)))
    }

    fn page(&self, report: Report) -> String {
        let report = report.with_notes(&self.reading_notes).with_response_name(self.target);
        report.regression(self.regression, self.subsets)
    }
}

fn prediction_table(predictions: &[f64]) -> String {
    let spell = |&value: &f64| if value.is_nan() { "NA".into() } else { number(value) };
    let rows =
        (1..).zip(predictions).map(|(row, value): (usize, _)| vec![row.to_string(), spell(value)]);
    format!("\n{}", table(">>", [vec!["row".into(), "prediction".into()]].into_iter().chain(rows)))
}

fn score(value: f64, criterion: Criterion) -> String {
    match criterion {
        Criterion::Bic | Criterion::Ebic | Criterion::Aic | Criterion::Cp if value.abs() < 1e9 => {
            format!("{value:.2}")
        }
        Criterion::AdjustedR2 => format!("{value:.4}"),
        _ => number(value),
    }
}
