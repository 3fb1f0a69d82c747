\name{refit}
\alias{refit}
\alias{refit.l0subsets}
\alias{formula.l0subsets}
\alias{logLik.l0subsets}
\alias{nobs.l0subsets}
\title{One of the Best Subsets as an Ordinary Fit}
\description{
\code{refit} gives the \code{lm}, \code{glm}, \code{MASS::glm.nb} or \code{survival::coxph} of a
model that \code{\link{regsubsets}} found. \code{logLik}, and so \code{AIC} and \code{BIC}, are
those of that fit.
}
\usage{
refit(object, ...)

\method{refit}{l0subsets}(object, id = NULL, ...)

\method{formula}{l0subsets}(x, id = NULL, ...)

\method{logLik}{l0subsets}(object, id = NULL, ...)

\method{nobs}{l0subsets}(object, ...)
}
\arguments{
  \item{object, x}{A result of \code{\link{regsubsets}}.}
  \item{id}{Rows of the summary. By default, the recommended model.}
  \item{...}{Passed by \code{refit} to the function that fits.}
}
\details{
The formula is in the terms of the original one if those give exactly the model's columns. Otherwise,
as when only some levels of a factor were selected, it names columns of the model matrix.

The tests and intervals of the result ignore the selection. In Cox's model \code{nobs} counts events.
}
\value{
For several \code{id}, a list.
}
\examples{
fit <- regsubsets(mpg ~ ., data = mtcars)
formula(fit)
summary(refit(fit))
}
\keyword{regression}
