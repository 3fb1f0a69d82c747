\name{deconvolve}
\alias{deconvolve}
\alias{plot.l0deconvolution}
\alias{as.data.frame.l0deconvolution}
\title{The Spikes in a Signal}
\description{
Finds the sparse spikes whose convolution with a kernel best explains a signal.
}
\usage{
deconvolve(signal, kernel = NULL, mode = NULL, noise = NULL,
  max.nonzeros = NULL, penalty = NULL, max.error = NULL,
  shape = NULL, preset = NULL, baseline = NULL,
  refine.kernel = FALSE, share.kernel = FALSE, mask.clipped = NULL,
  sample.rate = NULL, traces = NULL, min.magnitude = NULL,
  nonnegative = NULL, lower = NULL, upper = NULL, bound = "auto", ridge = NULL,
  na.action = getOption("na.action"),
  time.limit = NULL, node.limit = NULL, gap = NULL, threads = NULL,
  progress = interactive(),
  events = FALSE, vary = NULL, breaks = NULL, axis = NULL)
}
\arguments{
  \item{signal}{A numeric vector; or a matrix or data frame of several traces.}
  \item{kernel}{The response to one spike of height 1.}
  \item{mode}{Which part of the convolution the signal is: \code{"same"}, \code{"full"},
    \code{"valid"}, or its start, \code{"causal"}. By default \code{"same"}, or that of the shape.}
  \item{shape}{In place of \code{kernel}: \code{"decay:TAU"}, \code{"rise-decay:RISE,TAU"},
    \code{"ricker:PERIOD"}, \code{"gaussian:SIGMA"} or \code{"lorentzian:WIDTH"}, in samples, or
    \code{"step"}. The name alone estimates them.}
  \item{preset}{The arguments that suit a kind of recording, which others override.
    \code{"calcium"} is an estimated decay, no negative spikes and a drifting baseline.
    \code{"seismic"} is one Ricker wavelet and one noise level for all traces.
    \code{"ultrasound"} is events of any phase, masked clipping and a constant baseline.
    \code{"peaks"} is non-negative Gaussian events of any width and tail, on a drift.}
  \item{events}{Whether to list events too, whose positions lie between samples.}
  \item{vary}{What else each event has of its own: some of \code{"phase"}, \code{"width"} and
    \code{"tail"}. It implies \code{events}.}
  \item{breaks}{The samples after which the baseline may jump.}
  \item{axis}{Each sample's time or wavelength, in place of \code{sample.rate}. By default, a data
    frame's column that is named like one, and only rises or only falls.}
  \item{baseline}{What to fit under the spikes: \code{"none"}, \code{"constant"} or \code{"drift"}.}
  \item{refine.kernel}{Whether the kernel is a first guess, to be refitted in turn with the spikes.}
  \item{share.kernel}{Whether to estimate one kernel for all the traces.}
  \item{mask.clipped}{\code{TRUE} leaves out the samples at the signal's extremes, and
    \code{c(low, high)} those at and beyond these limits.}
  \item{sample.rate}{Samples a second, which gives the result its \code{times}.}
  \item{traces}{Whether the \code{"rows"} or the \code{"columns"} are traces. By default time runs
    along the longer side.}
  \item{na.action}{\code{na.fail} refuses a missing sample. Otherwise it keeps its place, and is
    left out of the misfit.}
  \item{noise}{The standard deviation of the noise. By default it is estimated.}
  \item{max.nonzeros, penalty, max.error}{As in \code{\link{l0solve}}. By default a penalty is
    chosen from the noise.}
  \item{ridge}{By default, the one that goes with a chosen penalty. 0 turns that off.}
  \item{min.magnitude, nonnegative, lower, upper, bound}{As in \code{\link{l0solve}}.}
  \item{time.limit, node.limit, gap, threads, progress}{See \link{l0solve-package}. The time
    limit is for all the traces together.}
}
\value{
An object of class \code{l0deconvolution}. For several traces it is a list of them, with \code{NULL}
for one that was refused or not reached. It can be plotted, and has the components of a result of
\code{\link{l0solve}}, and:
  \item{noise, penalty, ridge, kernel, shape, baseline}{Those that were used, stated or estimated. The
    proof holds for them.}
  \item{times}{Of the spikes, on the axis or from 0 at the first sample.}
  \item{events, event.fit}{If they were asked for: a data frame of the events, with standard errors,
    and their sum with the baseline. They are a local optimum, and the status is that of the spikes.
    With an axis or a sample rate, their times, areas, widths and tails are in its units.}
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

# A calcium trace, with nothing known about it.
events <- rbinom(2000, 1, 0.01)
trace <- filter(events, exp(-1 / 20), "recursive") + 2 + rnorm(2000, sd = 0.1)
deconvolve(trace, preset = "calcium", sample.rate = 30)
}
\keyword{ts}
