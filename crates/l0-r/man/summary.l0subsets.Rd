\name{summary.l0subsets}
\alias{summary.l0subsets}
\alias{print.summary.l0subsets}
\alias{print.l0subsets}
\alias{as.data.frame.l0subsets}
\alias{plot.l0subsets}
\title{Compare the Best Subsets}
\description{
The models that \code{\link{regsubsets}} found, with their scores: as a list, as a data frame, or as
a picture with a row for each model and the best at the top.
}
\usage{
\method{summary}{l0subsets}(object, all.best = TRUE, matrix = TRUE,
  matrix.logical = FALSE, df = NULL, ...)

\method{as.data.frame}{l0subsets}(x, ...)

\method{plot}{l0subsets}(x, labels = x$xnames, main = NULL,
  scale = c("bic", "Cp", "adjr2", "r2", "aic", "ebic"),
  col = gray(seq(0, 0.9, length.out = 10)), ..., xlab = "",
  ylab = NULL)
}
\arguments{
  \item{object, x}{A result of \code{\link{regsubsets}}.}
  \item{all.best}{If \code{FALSE}, only the best model of each size.}
  \item{matrix, matrix.logical}{Whether to make \code{outmat}, and whether it is logical or holds
    stars.}
  \item{df}{In least squares, replaces the number of rows, less the intercept, in the scores.}
  \item{labels, main, col}{The columns' labels, the title, and the shades from best to worst.}
  \item{xlab, ylab}{The titles of the axes. By default the second is \code{scale}.}
  \item{scale}{The score that orders the models.}
  \item{...}{Passed by \code{plot} to \code{\link{image}}.}
}
\value{
\code{summary} gives a list with an entry in each field for each model.
  \item{which, outmat, rsq, rss, adjr2, cp, bic, obj}{As in \pkg{leaps}, whose BIC is relative to
    the model with no predictors. As there, that model is not weighted if there is no intercept. In the other families \code{bic} is that of \code{\link{glm}},
    \code{rsq} is the share of the deviance that is explained, and \code{adjr2} and \code{cp} are
    \code{NA}.}
  \item{ebic}{\code{bic} plus twice the logarithm of the number of subsets of that size.}
  \item{aic, aicc}{That of \code{\link{extractAIC}}, and with the correction for few rows.}
  \item{cv}{The mean deviance on held-out rows, if \code{select} was \code{"cv"}.}
  \item{deviance}{As \code{\link{glm}} defines it.}
  \item{status, gap}{Whether the model is proven to hold its rank: see \link{l0solve-package}.}
  \item{terms}{The names of its terms.}
}
\examples{
fit <- regsubsets(mpg ~ ., data = mtcars)
which.min(summary(fit)$bic)
as.data.frame(fit)
plot(fit, scale = "Cp")
}
\keyword{regression}
