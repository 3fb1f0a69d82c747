\name{leaps}
\alias{leaps}
\title{The Best Subsets, as in S}
\description{
The older interface of the package \pkg{leaps}, on \code{\link{regsubsets}}.
}
\usage{
leaps(x, y, wt = rep(1, NROW(x)), int = TRUE, method = c("Cp", "adjr2", "r2"),
  nbest = 10, names = NULL, df = NROW(x), strictly.compatible = TRUE, ...)
}
\arguments{
  \item{x, y, wt}{The predictors, the response and the weights.}
  \item{int}{Whether the models have an intercept.}
  \item{method}{The score to report.}
  \item{nbest}{How many models of each size to find.}
  \item{names}{Those of the columns.}
  \item{df, strictly.compatible}{Accepted, and not used. There may be any number of columns.}
  \item{...}{Passed to \code{\link{regsubsets}}.}
}
\value{
A list of \code{which} columns each model has, their \code{label}s, each model's \code{size} with
the intercept, and its score.
}
\examples{
leaps(swiss[-1], swiss$Fertility, nbest = 1)$Cp
}
\keyword{regression}
