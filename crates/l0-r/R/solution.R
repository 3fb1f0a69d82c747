coef.l0solution <- function(object, ...) {
  object$x
}

predict.l0solution <- function(object, newdata = NULL, ...) {
  if (is.null(newdata)) {
    return(fitted(object))
  }
  names <- rownames(as.matrix(object$x))
  columns <- or_else(names, seq_len(NROW(object$x)))
  times_x(matching_columns(newdata, columns, !is.null(names), may_be_complex = TRUE), object)
}

as.data.frame.l0solution <- function(x, ...) {
  values <- as.matrix(x$x)[x$support, , drop = FALSE]
  frame <- data.frame(column = x$support)
  frame$name <- rownames(values)
  data.frame(frame, coefficient = values, row.names = NULL)
}

print.l0solution <- function(x, ...) {
  cat(sprintf("Status: %s, after %.0f nodes and %.3g s\n", x$status, x$nodes, x$seconds))
  if (is.finite(x$objective)) {
    text <- "Objective: %.6g, lower bound %.6g, gap %s\n"
    cat(sprintf(text, x$objective, x$lower.bound, percent(x$gap)))
    cat(sprintf("Non-zeros: %d of %d\n", length(x$support), NROW(x$x)))
  } else if (!is.na(x$least.error)) {
    cat(sprintf("The least error that any x reaches is %.6g\n", x$least.error))
  }
  cat(sprintf("Binding inequalities: %s\n", toString(x[["binding"]]))[length(x[["binding"]]) > 0])
  cat(sprintf("Shape: %s\n", x[["shape"]]))
  frame <- as.data.frame(x)
  if (nrow(frame) > 0) {
    print(frame[seq_len(min(nrow(frame), 20)), ], row.names = FALSE, ...)
  }
  if (nrow(frame) > 20) {
    cat("... and", nrow(frame) - 20, "more; as.data.frame() gives all\n")
  }
  print_notes(x$notes)
  invisible(x)
}
