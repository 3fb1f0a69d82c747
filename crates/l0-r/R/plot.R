plot.l0subsets <- function(x, labels = x$xnames, main = NULL,
                           scale = c("bic", "Cp", "adjr2", "r2", "aic", "ebic"),
                           col = gray(seq(0, 0.9, length.out = 10)), ..., xlab = "",
                           ylab = NULL) {
  scale <- match.arg(scale)
  found <- summary(x)
  score <- found[[switch(scale, Cp = "cp", r2 = "rsq", scale)]]
  if (all(is.na(score))) {
    fail("these models have no ", scale)
  }
  loss <- if (scale %in% c("adjr2", "r2")) -score else score
  upwards <- order(loss, decreasing = TRUE, na.last = FALSE)
  shade <- ceiling(length(col) * (rank(loss, ties.method = "min") - 1) / length(loss) + 1e-9)

  room <- max(strwidth(labels, "inches")) / par("csi") + 1.5 + !identical(xlab, "")
  earlier <- par(mar = c(min(room, 0.4 * par("fin")[2] / par("csi")), 5, 4, 2) + 0.1)
  on.exit(par(earlier))
  cells <- t(ifelse(found$which, shade, NA)[upwards, , drop = FALSE])
  image(
    seq(0.5, nrow(cells) + 0.5), seq(0.5, ncol(cells) + 0.5), cells,
    col = col, zlim = c(0.5, length(col) + 0.5), axes = FALSE, xlab = "", ylab = "", main = main,
    ...
  )
  axis(1, seq_len(nrow(cells)), labels, las = 2)
  axis(2, seq_along(upwards), signif(score[upwards], 3), las = 1)
  title(ylab = or_else(ylab, scale), line = 4)
  title(xlab = xlab, line = par("mar")[1] - 1.1)
  box()
  invisible(NULL)
}

plot.l0deconvolution <- function(x, ...) {
  earlier <- par(mfrow = c(2, 1), mar = c(4, 4, 1, 1))
  on.exit(par(earlier))
  samples <- seq_along(x$residuals)
  plot(samples, x$fitted.values + x$residuals, type = "l", col = "gray60",
       xlab = "sample", ylab = "signal and fit", ...)
  lines(samples, or_else(x[["event.fit"]], x$fitted.values), col = "firebrick")
  if (length(x$baseline) > 0) lines(samples, x$baseline, col = "steelblue")
  stems <- or_else(x[["events"]], list(position = seq_along(x$x), amplitude = x$x))
  plot(stems$position, stems$amplitude, type = "h", xlab = "position",
       ylab = if (is.null(x[["events"]])) "spikes" else "events",
       xlim = c(1, length(x$x)), ylim = range(0, stems$amplitude, na.rm = TRUE))
  invisible(NULL)
}
