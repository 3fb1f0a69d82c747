deconvolve <- function(signal, kernel = NULL, mode = "same", noise = NULL,
                       max.nonzeros = NULL, penalty = NULL, max.error = NULL,
                       nonnegative = FALSE, lower = NULL, upper = NULL, bound = "auto", ridge = 0,
                       time.limit = NULL, node.limit = NULL, gap = NULL, threads = NULL,
                       progress = interactive()) {
  arguments <- own_arguments()
  traces <- numeric_matrix(signal, "signal")
  results <- lapply(seq_len(ncol(traces)), function(column) {
    found <- native("deconvolve", replace(arguments, "signal", list(traces[, column])))
    result <- c(found$solution, found[names(found) != "solution"])
    result$fitted.values <- traces[, column] - found$residuals
    result$in.doubt <- as.data.frame(found$in.doubt)
    structure(result, class = c("l0deconvolution", "l0solution"))
  })
  warn_if_unproven(pluck(results, "status"), pluck(results, "gap"))
  if (length(dim(signal)) < 2) results[[1]] else setNames(results, colnames(signal))
}

as.data.frame.l0deconvolution <- function(x, ...) {
  data.frame(position = x$support, amplitude = x$x[x$support])
}
