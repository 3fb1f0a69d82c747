\name{predict.l0subsets}
\alias{predict.l0subsets}
\alias{coef.l0subsets}
\alias{vcov.l0subsets}
\alias{fitted.l0subsets}
\alias{residuals.l0subsets}
\title{Use One of the Best Subsets}
\description{
The coefficients, covariance matrix and predictions of models that \code{\link{regsubsets}} found.
}
\usage{
\method{coef}{l0subsets}(object, id = NULL, vcov = FALSE, ...)

\method{vcov}{l0subsets}(object, id = NULL, ...)

\method{predict}{l0subsets}(object, newdata = NULL, id = NULL, type = "link",
  offset = NULL, ..., se.fit = FALSE, interval = "none", level = 0.95)

\method{fitted}{l0subsets}(object, id = NULL, ...)

\method{residuals}{l0subsets}(object, id = NULL, ...)
}
\arguments{
  \item{object}{A result of \code{\link{regsubsets}}.}
  \item{id}{Rows of the summary. By default, the recommended model.}
  \item{vcov}{Whether to attach the covariance matrix, as the attribute \code{"vcov"}.}
  \item{newdata}{New rows; by default those of the fit. Columns are paired by name where both sides
    have names. A level that the fit never saw is an error if the model uses its variable, and \code{NA} gives \code{NA}.}
  \item{type}{\code{"link"} for the linear predictor, or \code{"response"} for the mean. In Cox's
    model that is the hazard, relative to the average row's.}
  \item{se.fit, interval, level}{As for \code{\link{predict.lm}}. A \code{"prediction"} interval is
    for least squares only.}
  \item{offset}{That of the new rows. With a formula it is found in \code{newdata}.}
  \item{...}{Not used.}
}
\details{
The covariance matrix treats the model as fixed in advance. It does not allow for the selection, so
tests that are based on it are too ready to find an effect.

The residuals are the response less the fitted mean, or in Cox's model the martingale residuals.
}
\value{
For several \code{id}, \code{coef} and \code{vcov} give a list, and the others a matrix with a
column for each model.
}
\examples{
fit <- regsubsets(Sepal.Length ~ ., data = iris[-(1:3), ])
coef(fit, 1:2)
sqrt(diag(vcov(fit, 2)))
predict(fit, iris[1:3, ])
}
\keyword{regression}
