\name{regsubsets}
\alias{regsubsets}
\alias{regsubsets.formula}
\alias{regsubsets.default}
\title{The Best Regression of Each Size}
\description{
Finds the best subsets of the predictors, and proves that they are the best. A script that uses
\code{regsubsets} of the package \pkg{leaps} runs unchanged.
}
\usage{
regsubsets(x, ...)

\method{regsubsets}{formula}(x, data = NULL, weights = NULL, nbest = 1, nvmax = 8,
  force.in = NULL, force.out = NULL, intercept = TRUE,
  method = "exhaustive", really.big = FALSE, nested = FALSE, ...,
  subset = NULL, offset = NULL, fold.by = NULL,
  na.action = getOption("na.action"), reference = NULL,
  impute = FALSE)

\method{regsubsets}{default}(x, y, weights = NULL, nbest = 1, nvmax = 8,
  force.in = NULL, force.out = NULL, intercept = TRUE,
  method = "exhaustive", really.big = FALSE, nested = FALSE, ...,
  family = NULL, offset = NULL, factors = "levels", groups = NULL,
  interactions = FALSE, hierarchy = FALSE,
  select = NULL, selected.only = FALSE,
  folds = 10, fold.by = NULL, seed = 0,
  nonnegative = FALSE, lower = NULL, upper = NULL, bound = NULL,
  ridge = 0, na.action = getOption("na.action"),
  time.limit = NULL, node.limit = NULL, gap = NULL,
  threads = NULL, progress = interactive(),
  dispersion = NULL, bootstrap = NULL, impute = FALSE)
}
\arguments{
  \item{x}{A formula; or the predictors, as a numeric matrix or data frame.}
  \item{data, subset}{As for \code{\link{lm}}. \code{weights}, \code{subset}, \code{offset} and
    \code{fold.by} may name columns of \code{data}.}
  \item{y}{The response. In the binomial family it is 0 and 1, logical, or a factor whose second
    level is the success, or \code{cbind(successes, failures)}. A right-censored
    \code{survival::Surv} gives Cox's model.}
  \item{weights}{Multiplies each row's squared residual, or deviance.}
  \item{nbest}{How many models of each size to find.}
  \item{nvmax}{The largest size, or \code{NULL} for all. A size counts terms, the forced ones too,
    but not the intercept. With \code{NA} the criterion sets the sizes, as in the command. If it is
    \code{NA} or not given, the search ends after 20 seconds unless \code{time.limit} is given.}
  \item{force.in, force.out}{Columns that are in every model, or in none: by name, by position or
    as a logical vector. The label of a formula's term stands for all of its columns.}
  \item{intercept}{Whether the models have one.}
  \item{method}{\code{"exhaustive"}; or \code{"backward"}, \code{"forward"} or \code{"seqrep"},
    which give one model of each size, with the status \code{"unproven"}.}
  \item{really.big, nested}{Accepted, and not needed.}
  \item{...}{With a formula, the arguments of the default method.}
  \item{family}{\code{gaussian} (the default), \code{binomial} or \code{poisson}, given as for
    \code{\link{glm}}, with the default link; \code{"negative-binomial"}; or \code{"cox"}.}
  \item{dispersion}{The negative binomial's variance is \eqn{\mu + \mu^2/\theta} for this
    \eqn{\theta}. By default it is estimated under the recommended model.}
  \item{bootstrap}{Repeats the selection on so many resamples, which \code{seed} decides.}
  \item{reference}{Baseline levels, by the names of the formula's variables.}
  \item{impute}{Whether a missing level becomes a level, and a missing number the median, with an
    indicator among the candidates.}
  \item{offset}{Added to the linear predictor. A formula may also hold \code{\link{offset}} terms.}
  \item{factors}{With \code{"levels"} each column of the model matrix is a term. With
    \code{"whole"} each term of the formula, such as a factor or a spline, enters as one.}
  \item{groups}{A list, each element of which names columns that enter as one term.}
  \item{interactions}{Whether to add the product \code{a:b} of each pair of terms.}
  \item{hierarchy}{Whether a product, from \code{interactions} or from the formula, enters only with
    both of its parents.}
  \item{select}{What the recommended model is the best by: \code{"bic"}, \code{"ebic"},
    \code{"aic"}, \code{"aicc"}, \code{"cp"}, \code{"adjr2"} or \code{"cv"}. By default
    \code{"bic"}, or \code{"ebic"} with fewer than two rows for each column.}
  \item{selected.only}{Whether to find only that model, or the \code{nbest} best by the criterion.
    Their size is then limited only if \code{nvmax} is given.}
  \item{folds, seed}{The number of folds of \code{"cv"}, and what deals the rows to them. The whole
    search is repeated in each fold.}
  \item{fold.by}{A label for each row. Equal labels stay in one fold.}
  \item{nonnegative, lower, upper, bound}{Limits on the coefficients, as in \code{\link{l0solve}}.
    For least squares only.}
  \item{ridge}{Adds this times the sum of the squared coefficients to what is minimised.}
  \item{na.action}{What to do with rows that hold \code{NA}, as for \code{\link{lm}}.}
  \item{time.limit, node.limit, gap, threads, progress}{See \link{l0solve-package}.}
}
\value{
An object of the classes \code{l0subsets} and \code{regsubsets}, for \code{\link{summary.l0subsets}}
and \code{\link{predict.l0subsets}}. Among its components are:
  \item{status}{The weakest status of any model.}
  \item{selection}{The \code{status} and \code{score} of the recommended model, and a
    \code{lower_bound} on the score of every model.}
  \item{selected}{The row of the summary that \code{select} recommends; \code{NA} if that model has
    only the forced columns, which the summary does not list.}
  \item{estimates}{A data frame of its coefficients, standard errors, 95 percent intervals and
    ratios. They ignore the selection.}
  \item{stability}{With \code{bootstrap}: the number of \code{resamples}, the share that
    \code{selected} that model, and a data frame of the share of each of the \code{terms}.}
  \item{dispersion}{The \eqn{\theta} that every model and proof is for.}
  \item{notes}{What to know about the data and the search.}
  \item{xnames, np, nn, nvmax, nbest, nullrss, force.in, force.out, call}{As in \pkg{leaps}.}
}
\examples{
fit <- regsubsets(Fertility ~ ., data = swiss, nbest = 2)
summary(fit)
coef(fit)

# Each factor enters whole, and a product only with its parents.
cars <- transform(mtcars, cyl = factor(cyl), gear = factor(gear))
fit <- regsubsets(mpg ~ (cyl + gear + wt + hp)^2, cars, factors = "whole",
                  hierarchy = TRUE, nvmax = 4)
as.data.frame(fit)

# Logistic regression.
regsubsets(case ~ age + parity + induced + spontaneous, infert, family = binomial)
}
\keyword{regression}
