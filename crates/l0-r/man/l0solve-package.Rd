\name{l0solve-package}
\alias{l0solve-package}
\docType{package}
\title{Proven Best Subsets and Sparse Least-Squares Fits}
\description{
\code{\link{regsubsets}} finds the best regression of each size, \code{\link{l0solve}} solves a
matrix problem, and \code{\link{deconvolve}} finds the spikes in a signal. Each proves its answer,
or says how far from a proof it stopped.
}
\section{Status}{
\describe{
  \item{\code{"optimal"}}{Proven best.}
  \item{\code{"optimal_within_bound"}}{Proven best inside a box on the coefficients that the solver
    chose.}
  \item{\code{"infeasible"}}{Proven to have no solution.}
  \item{\code{"separated"}}{The search ended, but the model's best coefficients are infinite.}
}
Any other status, such as \code{"time_limit"}, names what ended the proof. The result is then the
best one found, and its \code{gap} is the share of the objective by which it may miss the optimum.
}
\section{Limits}{
All three functions take these arguments.
\describe{
  \item{\code{time.limit}, \code{node.limit}}{Stop after so many seconds, or nodes.}
  \item{\code{gap}}{Stop within this relative gap.}
  \item{\code{threads}}{By default, all cores.}
  \item{\code{progress}}{Whether to keep a line of progress, after the first second.}
}
An interrupt stops the search, and is then handled as any other is.
}
\section{Conditions}{
What the package refuses is an error of class \code{l0solve_error}. Warnings have the class
\code{l0solve_warning} and one of these:
\describe{
  \item{\code{l0solve_unproven}}{A limit came before the proof.}
  \item{\code{l0solve_left_out}}{Rows or columns were left out. Giving \code{na.action} silences
    the warning on rows.}
  \item{\code{l0solve_separation}}{A model's best coefficients are infinite.}
  \item{\code{l0solve_unsaved}}{A checkpoint could not be written.}
}
}
\references{
Ben Mhenni, Bourguignon and Ninin (2019), \emph{Global Optimization for Sparse Solution of Least
Squares Problems}, hal-02066368.
}
\keyword{package}
