l0solve <- function(A, y, # nolint: object_name_linter.
                    max.nonzeros = NULL, penalty = NULL, max.error = NULL,
                    nonnegative = FALSE, lower = NULL, upper = NULL, bound = "auto", ridge = 0,
                    weights = NULL, groups = NULL, max.per.group = NULL, sum.to = NULL,
                    equalities = NULL, min.magnitude = NULL, include = NULL, exclude = NULL,
                    shared.support = FALSE, na.action = getOption("na.action"),
                    time.limit = NULL, node.limit = NULL, gap = NULL, threads = NULL,
                    algorithm = "tuned", start = NULL, checkpoint = NULL,
                    checkpoint.interval = NULL, progress = interactive(), align = FALSE) {
  arguments <- own_arguments()
  arguments <- align_arguments(arguments, rownames(A), colnames(A))
  arguments$A <- numeric_matrix(A, "A")
  arguments$y <- numeric_matrix(arguments$y, "y")
  arguments$groups <- label_codes(arguments$groups)
  if (!is.null(equalities)) {
    arguments$equalities <- numeric_matrix(rbind(arguments$equalities), "equalities")
  }
  names <- or_else(colnames(arguments$A), character(ncol(arguments$A)))
  excluded <- positions(exclude, names, "exclude")
  arguments$A[, excluded] <- 0
  arguments[c("include", "exclude")] <- list(positions(include, names, "include") - 1, excluded - 1)
  is_one <- isTRUE(shared.support) || length(dim(y)) < 2
  if (!is.null(checkpoint)) {
    if (!is.character(checkpoint) || !is_one) {
      fail("'checkpoint' must be a path, and takes one response")
    }
    arguments$checkpoint <- path.expand(checkpoint)
  }

  solve_all <- if (isTRUE(shared.support)) solve_shared else solve_each
  results <- solve_all(arguments, was_chosen = !missing(na.action))
  warn_if_unproven(pluck(results, "status"), pluck(results, "gap"))
  if (is_one) results[[1]] else setNames(results, colnames(y))
}

# Responses that lack the same rows are solved together.
solve_each <- function(arguments, was_chosen) {
  gaps <- apply(is.na(arguments$y), 2, function(is_missing) toString(which(is_missing)))
  results <- vector("list", length(gaps))
  for (columns in split(seq_along(gaps), gaps)) {
    y <- arguments$y[, columns, drop = FALSE]
    parts <- list(A = arguments$A, y = y, weights = arguments$weights)
    rows <- handle_missing(parts, arguments$na.action)
    notes <- note_missing(attr(rows, "na.action"), was_chosen)
    found <- native("solve", replace(arguments, names(rows), rows))$solutions
    results[columns] <- lapply(seq_along(found), function(index) {
      names(found[[index]]$x) <- colnames(rows$A)
      result <- solution(found[[index]], rows$A, rows$y[, index], notes)
      result$na.action <- attr(rows, "na.action")
      result
    })
  }
  results
}

# The solver leaves a row out for each response that lacks it.
solve_shared <- function(arguments, was_chosen) {
  rows <- handle_missing(arguments[c("A", "y", "weights")], arguments$na.action)
  notes <- note_missing(attr(rows, "na.action"), was_chosen)
  if (length(notes) > 0) {
    is_whole <- complete.cases(cbind(arguments$A, arguments$weights))
    rows <- lapply(arguments[c("A", "y")], function(it) it[is_whole, , drop = FALSE])
    rows$weights <- arguments$weights[is_whole]
  }
  arguments[names(rows)] <- rows
  found <- native("solve", arguments)$solutions[[1]]
  names <- list(colnames(arguments$A), colnames(arguments$y))
  found$x <- matrix(found$x, ncol(arguments$A), dimnames = names)
  found$support <- sort(unique(row(found$x)[found$support]))
  list(solution(found, arguments$A, arguments$y, notes))
}

solution <- function(fields, matrix, response, notes) {
  fields$fitted.values <- times_x(matrix, fields)
  fields$residuals <- response - fields$fitted.values
  fields$notes <- c(notes, fields$notes)
  structure(fields, class = "l0solution")
}

# Only the columns in use are read, so NA elsewhere does no harm. With no solution all is NA.
times_x <- function(matrix, result) {
  x <- as.matrix(result$x)[result$support, , drop = FALSE]
  product <- matrix[, result$support, drop = FALSE] %*% x + 0 * sum(result$x)
  if (is.matrix(result$x)) product else product[, 1]
}

coef.l0solution <- function(object, ...) {
  object$x
}

predict.l0solution <- function(object, newdata = NULL, ...) {
  if (is.null(newdata)) {
    return(fitted(object))
  }
  names <- rownames(as.matrix(object$x))
  columns <- or_else(names, seq_len(NROW(object$x)))
  times_x(matching_columns(newdata, columns, by_name = !is.null(names)), object)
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
