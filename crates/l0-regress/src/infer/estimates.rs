//! Standard errors and intervals, from the information in the model's own columns.

use l0_core::kernels::dot;
use l0_search::fit::Basis;
use special::Beta;

use crate::prepare::reduce::reduce;
use crate::prepare::screen::Column;
use crate::problem::family::Family;
use crate::problem::inference::Estimate;
use crate::problem::regression::Regression;
use crate::problem::subsets::Model;
use crate::search::likelihood::risk::AtRisk;

/// The normal distribution has 95 % within this of its mean.
const NORMAL: f64 = 1.959_963_984_540_054;

/// The intercept first, if there is one.
pub(crate) fn estimates(regression: &Regression, model: &Model) -> Vec<Estimate> {
    let (family, freedom) =
        (regression.family(), regression.count(regression.weights()) - model.parameters as f64);
    let (noise, reach) = match family.is_least_squares() {
        true if freedom > 0.0 => (model.rss / freedom, student(freedom)),
        true => (f64::NAN, f64::NAN),
        false => (1.0, NORMAL),
    };
    let is_restricted = regression.has_stated_limits() || regression.problem.ridge() > 0.0;
    let variances = if is_restricted { Vec::new() } else { variances(regression, model) };
    let slopes =
        model.variables.iter().map(|&column| Some(column)).zip(model.coefficients.iter().copied());
    let all = [(None, model.intercept)].into_iter().chain(slopes).enumerate();
    let estimate = |(at, (variable, coefficient)): (usize, (Option<usize>, f64))| {
        let diverges = variable.map_or(model.is_separated, |it| model.separating.contains(&it));
        let standard_error = variances.get(at).map(|variance| (noise * variance).sqrt());
        let standard_error = standard_error.filter(|error| error.is_finite() && !diverges);
        Estimate {
            variable,
            coefficient,
            standard_error,
            interval: standard_error
                .map(|error| [-reach, reach].map(|it| coefficient + it * error)),
            ratio: family.ratio().map(|_| coefficient.exp()),
        }
    };
    all.skip(usize::from(!regression.has_intercept())).map(estimate).collect()
}

/// The diagonal of the inverse information, for the intercept and then each variable. NaN for a
/// column that depends on those before it.
fn variances(regression: &Regression, model: &Model) -> Vec<f64> {
    let (table, has_intercept) = (regression.predictors(), regression.has_intercept());
    let mut columns = Vec::from_iter(model.variables.iter().map(|&column| table.column(column)));
    let mut information = vec![0.0; table.rows()];
    let contrasts: Vec<_>;
    if regression.family() == Family::Cox {
        let at_risk = AtRisk::new(regression, regression.weights(), &regression.linear(model));
        let ordered = |column: &[f64]| Vec::from_iter(at_risk.order.iter().map(|&row| column[row]));
        contrasts =
            columns.iter().map(|column| at_risk.risks.contrasts(&ordered(column))).collect();
        columns = contrasts.iter().map(|column| &column[..at_risk.order.len()]).collect();
        information = at_risk.curvatures;
    } else {
        for (row, it) in regression.observations(model, regression.dispersion) {
            information[row] = it.weight
                * match regression.family() {
                    Family::NegativeBinomial => it.mean * (it.mean / it.variance),
                    Family::Gaussian | Family::Binomial | Family::Poisson | Family::Cox => {
                        it.variance
                    }
                };
        }
    }
    let total: f64 = information.iter().sum();
    let mut variances = vec![f64::NAN; 1 + columns.len()];
    variances[0] = total.recip();
    let is_informed = total > 0.0 && !columns.is_empty();
    let reduced =
        is_informed.then(|| reduce(&columns, Some(&information), has_intercept, &|| false));
    let Some(reduced) = reduced.flatten() else { return variances };

    // The inverse is a sum over the columns, each less its fit by the earlier ones.
    let (mut basis, mut members) = (Basis::default(), Vec::<Column>::new());
    let is_fitted = |place: &usize| {
        model.coefficients[*place] != 0.0
            || model.parameters == columns.len() + usize::from(has_intercept)
    };
    for column in
        (0..columns.len()).filter(is_fitted).filter_map(|at| Column::measure(&reduced, at, at))
    {
        let unit =
            Vec::from_iter(reduced.matrix.column(column.place).iter().map(|it| it / column.norm));
        let distance = basis.project(&unit);
        if basis.is_independent(distance, column.noise) {
            members.push(column);
            variances[1 + column.place] = 0.0;
            let parts = basis.coefficients().iter().chain(&[-1.0]).zip(&members);
            let parts = Vec::from_iter(parts.map(|(x, member)| x / (distance * member.norm)));
            members
                .iter()
                .zip(&parts)
                .for_each(|(member, part)| variances[1 + member.place] += part * part);
            variances[0] +=
                dot(&parts, &Vec::from_iter(members.iter().map(|member| member.mean))).powi(2);
            basis.append(distance, column.noise);
        }
    }
    variances
}

/// Student's distribution has 95 % within this of 0.
fn student(freedom: f64) -> f64 {
    if freedom > 1e4 {
        // Fisher's expansion, whose next term is under 1e-11.
        let z = NORMAL;
        return z
            + (z.powi(3) + z) / (4.0 * freedom)
            + (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * freedom * freedom);
    }
    let share = 0.95.inv_inc_beta(0.5, freedom / 2.0, 0.5.ln_beta(freedom / 2.0));
    (freedom * share / (1.0 - share)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::student;

    #[test]
    fn the_quantiles_are_those_of_the_tables() {
        for (freedom, quantile) in [
            (1.0, 12.706_204_736),
            (10.0, 2.228_138_852),
            (1e3, 1.962_339_081),
            (1e5, 1.959_987_708),
        ] {
            assert!((student(freedom) - quantile).abs() < 1e-8, "{freedom}");
        }
    }
}
