\name{deconvolve}
\alias{deconvolve}
\alias{plot.l0deconvolution}
\alias{as.data.frame.l0deconvolution}
\title{The Spikes in a Signal}
\description{
Finds the sparse spikes whose convolution with a kernel best explains a signal.
}
\usage{
deconvolve(signal, kernel = NULL, mode = "same", noise = NULL,
  max.nonzeros = NULL, penalty = NULL, max.error = NULL,
  nonnegative = FALSE, lower = NULL, upper = NULL, bound = "auto", ridge = 0,
  time.limit = NULL, node.limit = NULL, gap = NULL, threads = NULL,
  progress = interactive())
}
\arguments{
  \item{signal}{A numeric vector; or a matrix with a trace in each column.}
  \item{kernel}{The response to one spike of height 1.}
  \item{mode}{Which part of the convolution the signal is: \code{"same"}, \code{"full"} or
    \code{"valid"}.}
  \item{noise}{The standard deviation of the noise. By default it is estimated.}
  \item{max.nonzeros, penalty, max.error}{As in \code{\link{l0solve}}. By default a penalty is
    chosen from the noise.}
  \item{nonnegative, lower, upper, bound, ridge}{As in \code{\link{l0solve}}.}
  \item{time.limit, node.limit, gap, threads, progress}{See \link{l0solve-package}.}
}
\value{
An object of class \code{l0deconvolution}, or a list of them for a matrix. It can be plotted, and
has the components and methods of a result of \code{\link{l0solve}}, and:
  \item{noise, penalty}{Those that were used.}
  \item{in.doubt}{A data frame of the stretches of samples in which the proof is not complete.}
}
\examples{
set.seed(1)
kernel <- c(0.2, 0.7, 1, 0.7, 0.2)
spikes <- replace(numeric(200), c(40, 43, 150), c(1, 1.5, -2))
signal <- filter(spikes, kernel, circular = TRUE) + rnorm(200, sd = 0.02)
found <- deconvolve(signal, kernel)
found
plot(found)
}
\keyword{ts}
