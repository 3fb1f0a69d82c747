deconvolve <- function(signal, kernel = NULL, mode = NULL, noise = NULL,
                       max.nonzeros = NULL, penalty = NULL, max.error = NULL,
                       shape = NULL, preset = NULL, baseline = NULL,
                       refine.kernel = FALSE, share.kernel = FALSE, mask.clipped = NULL,
                       sample.rate = NULL, traces = NULL, min.magnitude = NULL,
                       nonnegative = NULL, lower = NULL, upper = NULL, bound = "auto", ridge = NULL,
                       na.action = getOption("na.action"),
                       time.limit = NULL, node.limit = NULL, gap = NULL, threads = NULL,
                       progress = interactive(),
                       events = FALSE, vary = NULL, breaks = NULL, axis = NULL) {
  arguments <- own_arguments()
  column <- axis_column(signal, traces)
  arguments$axis <- or_else(axis, axis_values(signal, column, sample.rate))
  if (length(column) > 0) signal <- signal[names(signal) != column]
  signals <- numeric_matrix(signal, "signal")
  is_one <- length(dim(signal)) < 2 || (is.null(traces) && min(dim(signals)) == 1)
  side <- or_else(traces, if (ncol(signals) > nrow(signals)) "rows" else "columns")
  if (one_of(side, "traces", c("rows", "columns")) == "rows" && !is.null(dim(signal))) {
    signals <- t(signals)
  }
  notes <- if (is.null(traces) && !is_one) {
    sprintf("took each of the %d %s for a trace; see 'traces'", ncol(signals), side)
  }
  notes <- c(sprintf("took '%s' for an axis, and not a trace", column), notes)
  # A missing sample keeps its place, so the action can only refuse it.
  handle_missing(list(signal = signals), na.action)
  arguments$signal <- signals
  if (!is.null(kernel)) {
    arguments$kernel <- numeric_matrix(kernel, "kernel")
    if (min(dim(arguments$kernel)) > 1) fail("'kernel' must be one vector")
  }

  found <- native("deconvolve", arguments)$traces
  warn_of_traces(found, ncol(signals), is_missing_known = !missing(na.action))
  results <- vector("list", ncol(signals))
  solved <- which(vapply(found, is.list, NA))
  results[solved] <- lapply(solved, function(index) {
    deconvolution(found[[index]], signals[, index], notes)
  })
  warn_of_proofs(results, preset)
  if (is_one) results[[1]] else setNames(results, colnames(signals))
}

# The name of a data frame's column of times or wavelengths, if it has one beside its traces.
axis_column <- function(signal, traces) {
  if (!is.data.frame(signal) || ncol(signal) < 2 || identical(traces, "rows")) return(NULL)
  pattern <- "^t$|time|second|minute|wavel|waven|freq|depth|shift"
  Find(function(name) {
    steps <- if (is.numeric(signal[[name]])) diff(signal[[name]][!is.na(signal[[name]])])
    any(steps != 0) && (all(steps >= 0) || all(steps <= 0))
  }, grep(pattern, names(signal), ignore.case = TRUE, value = TRUE))
}

axis_values <- function(signal, column, rate) {
  if (length(column) > 0 && is.null(rate)) as.numeric(signal[[column]])
}

# A preset for events does not try for a proof.
warn_of_proofs <- function(results, preset) {
  if (!any(tolower(preset) %in% c("ultrasound", "peaks"))) {
    warn_if_unproven(pluck(results, "status"), pluck(results, "gap"))
  }
}

# `found` has, for each trace that was reached, its result or why it was refused.
warn_of_traces <- function(found, count, is_missing_known) {
  refused <- which(vapply(found, is.character, NA))
  texts <- sprintf("trace %d was left out: %s", refused, unlist(found[refused]))
  if (length(found) < count) {
    texts <- c(texts, sprintf("%d of %d traces were not reached", count - length(found), count))
  }
  causes <- c(if (!is_missing_known) "missing", "clipped")
  left_out <- lapply(Filter(is.list, found), function(it) unlist(it$left.out[causes]))
  gappy <- sum(lengths(left_out) > 0)
  if (count == 1) {
    texts <- c(texts, unlist(left_out))
  } else if (gappy > 0) {
    text <- "missing or clipped samples were left out of %d of %d traces"
    texts <- c(texts, sprintf(text, gappy, count))
  }
  lapply(texts, warn, "l0solve_left_out")
}

deconvolution <- function(found, signal, notes) {
  found$left.out <- NULL
  found$residuals <- signal - found$fitted.values
  found$in.doubt <- as.data.frame(found$in.doubt)
  if (!is.null(found[["events"]])) {
    found$events <- as.data.frame(found$events)
    found$events$position <- found$events$position + 1
    notes <- c(notes, "the events are a local optimum; the status is that of the spikes")
  }
  found$notes <- c(notes, found$notes)
  structure(found, class = c("l0deconvolution", "l0solution"))
}

as.data.frame.l0deconvolution <- function(x, ...) {
  if (!is.null(x[["events"]])) return(x$events)
  frame <- data.frame(position = x$support)
  frame$time <- x[["times"]]
  frame$amplitude <- x$x[x$support]
  frame
}
