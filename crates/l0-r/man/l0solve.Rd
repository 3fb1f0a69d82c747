\name{l0solve}
\alias{l0solve}
\alias{coef.l0solution}
\alias{predict.l0solution}
\alias{print.l0solution}
\alias{as.data.frame.l0solution}
\title{The Best Sparse Solution of a Matrix Problem}
\description{
Finds the sparse \eqn{x} for which \eqn{Ax} is closest to \eqn{y}, and proves it. The \emph{error}
is half the sum of the squared residuals. There is no intercept.
}
\usage{
l0solve(A = NULL, y = NULL, max.nonzeros = NULL, penalty = NULL, max.error = NULL,
  nonnegative = FALSE, lower = NULL, upper = NULL, bound = "auto", ridge = 0,
  weights = NULL, groups = NULL, max.per.group = NULL, sum.to = NULL,
  equalities = NULL, min.magnitude = NULL, include = NULL, exclude = NULL,
  shared.support = FALSE, na.action = getOption("na.action"),
  time.limit = NULL, node.limit = NULL, gap = NULL, threads = NULL,
  algorithm = "tuned", start = NULL, checkpoint = NULL,
  checkpoint.interval = NULL, progress = interactive(),
  align = !is.null(quadratic), quadratic = NULL, linear = NULL,
  inequalities = NULL)

\method{predict}{l0solution}(object, newdata = NULL, ...)
}
\arguments{
  \item{A}{A numeric or complex matrix or data frame. If it or \code{y} is complex, so is \eqn{x}.}
  \item{y}{The response; or a matrix, whose columns are solved one by one.}
  \item{max.nonzeros, penalty, max.error}{Give one: the least error with so many non-zeros, the
    least error plus this price for each, or the fewest non-zeros within this error.}
  \item{nonnegative}{Whether to keep \eqn{x \ge 0}{x >= 0}.}
  \item{lower, upper}{One side of the box: a number, or one for each column. Zero must be allowed.}
  \item{bound}{Keeps every \eqn{|x_i|} at most this. \code{"auto"} lets the solver choose a box, and
    \code{"none"} is no box.}
  \item{ridge}{Adds half of this times the sum of the squares of \eqn{x} to the error.}
  \item{weights}{Multiplies each row's squared residual.}
  \item{groups}{A label for each column. The sparsity then counts the groups in use.}
  \item{max.per.group}{With \code{groups}: the sparsity counts columns, and a group holds at most
    this many.}
  \item{sum.to}{What the entries of \eqn{x} add up to.}
  \item{equalities}{The matrix \code{cbind(C, d)} of the constraints \eqn{Cx = d}.}
  \item{inequalities}{The same for \eqn{Cx \le d}{Cx <= d}.}
  \item{quadratic, linear}{In place of \code{A} and \code{y}: the error is
    \eqn{x^T Q x / 2 - c^T x}{x'Qx / 2 - c'x}, for a positive semidefinite \eqn{Q}. By default \eqn{c} is 0.}
  \item{min.magnitude}{No non-zero is smaller than this: a number, or one for each column.}
  \item{include, exclude}{Columns that always count as in use, or are zero: by name, by position or
    as a logical vector.}
  \item{shared.support}{Whether all responses use the same columns. Their errors then add up, and
    there is one result, whose \code{x} has a column for each.}
  \item{na.action}{What to do with the rows that hold \code{NA}, for each response.}
  \item{time.limit, node.limit, gap, threads, progress}{See \link{l0solve-package}. The limits
    apply to each response.}
  \item{algorithm}{\code{"paper"} is the published method with nothing added.}
  \item{start}{An \eqn{x} to start from.}
  \item{checkpoint, checkpoint.interval}{A file that the search is saved to, and resumed from if it
    exists; and the seconds between saves, by default 30.}
  \item{align}{Whether to pair by name, and not by position: the rows of \code{y} and \code{weights},
    of which those of \code{A} are used, and whatever has an entry for each column.}
  \item{object}{A result.}
  \item{newdata}{New rows of \code{A}.}
  \item{...}{Not used.}
}
\value{
An object of class \code{l0solution}, or a list of them if \code{y} is a matrix. \code{coef},
\code{fitted}, \code{residuals}, \code{predict} and \code{as.data.frame} work on it.
  \item{status, gap}{See \link{l0solve-package}.}
  \item{x, support}{The coefficients, which are \code{NA} if there is no solution, and the positions
    of those that are not zero.}
  \item{objective, lower.bound}{What was minimised, and what no \eqn{x} gets below.}
  \item{binding}{The inequalities that \eqn{x} meets with no room to spare.}
  \item{error}{Without the ridge.}
  \item{bound}{The size of the box, if there is one.}
  \item{least.error}{If \code{max.error} cannot be met, the least error that any \eqn{x} reaches.}
  \item{nodes, seconds, notes}{The work that it took, and what to know about the data.}
}
\examples{
set.seed(1)
A <- matrix(rnorm(60 * 40), 60)
y <- drop(A[, c(3, 17, 25)] \%*\% c(2, -1.5, 1)) + rnorm(60, sd = 0.1)
l0solve(A, y, max.nonzeros = 3)
l0solve(A, y, penalty = 10, nonnegative = TRUE)$support
l0solve(A, y, max.nonzeros = 3, sum.to = 1.5, groups = rep(1:10, each = 4),
        max.per.group = 1)
}
\keyword{optimize}
