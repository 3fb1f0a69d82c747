l0solve <- function(A = NULL, y = NULL, # nolint: object_name_linter.
                    max.nonzeros = NULL, penalty = NULL, max.error = NULL,
                    nonnegative = FALSE, lower = NULL, upper = NULL, bound = "auto", ridge = 0,
                    weights = NULL, groups = NULL, max.per.group = NULL, sum.to = NULL,
                    equalities = NULL, min.magnitude = NULL, include = NULL, exclude = NULL,
                    shared.support = FALSE, na.action = getOption("na.action"),
                    time.limit = NULL, node.limit = NULL, gap = NULL, threads = NULL,
                    algorithm = "tuned", start = NULL, checkpoint = NULL,
                    checkpoint.interval = NULL, progress = interactive(),
                    align = !is.null(quadratic), quadratic = NULL, linear = NULL,
                    inequalities = NULL) {
  arguments <- with_data(own_arguments())
  arguments$groups <- label_codes(arguments$groups)
  names <- or_else(colnames(arguments$A), character(ncol(arguments$A)))
  excluded <- positions(exclude, names, "exclude")
  if (is.null(quadratic)) {
    arguments$A[, excluded] <- 0
  }
  arguments[c("include", "exclude")] <- list(positions(include, names, "include") - 1, excluded - 1)
  is_one <- isTRUE(shared.support) || length(dim(y)) < 2
  if (!is.null(checkpoint)) {
    if (!is.character(checkpoint) || !is_one) {
      fail("'checkpoint' must be a path, and takes one response")
    }
    arguments$checkpoint <- path.expand(checkpoint)
  }

  solve_all <- if (isTRUE(shared.support)) solve_shared else solve_each
  solve_all <- if (is.null(quadratic)) solve_all else solve_form
  results <- solve_all(arguments, was_chosen = !missing(na.action))
  warn_if_unproven(pluck(results, "status"), pluck(results, "gap"))
  if (is_one) results[[1]] else setNames(results, colnames(y))
}

# The arguments, paired, with the data as matrices in `A` and `y`. For a form those are Q and c.
with_data <- function(arguments) {
  form <- arguments$quadratic
  is_given <- !vapply(arguments[c("A", "y", "linear")], is.null, NA)
  if (any(is_given[1:2] != is.null(form)) || (is.null(form) && is_given[3])) {
    fail("give either 'A' and 'y', or 'quadratic' and perhaps 'linear'")
  }
  if (is.null(form)) {
    arguments <- align_arguments(arguments, rownames(arguments$A), colnames(arguments$A))
    arguments[c("A", "y")] <- Map(numeric_matrix, arguments[c("A", "y")], c("A", "y"), TRUE)
    return(arguments)
  }
  form <- numeric_matrix(form, "quadratic")
  arguments <- align_arguments(arguments, NULL, colnames(form))
  arguments$A <- aligned(form, colnames(form), "quadratic", arguments$align)
  arguments$y <- numeric_matrix(or_else(arguments$linear, numeric(ncol(form))), "linear")
  c(arguments, is.quadratic = TRUE)
}

# The native solutions. A complex number travels as its two parts.
solutions <- function(arguments) {
  if (!is.complex(arguments$A) && !is.complex(arguments$y)) {
    return(native("solve", arguments)$solutions)
  }
  y <- arguments$y
  arguments$y <- matrix(rbind(c(Re(y)), c(Im(y)) + 0 * c(Re(y))), ncol = ncol(y))
  arguments[c("A", "imaginary")] <- list(Re(arguments$A), Im(arguments$A))
  lapply(native("solve", arguments)$solutions, function(found) {
    parts <- matrix(found$x, 2)
    replace(found, "x", list(complex(real = parts[1, ], imaginary = parts[2, ])))
  })
}

solve_form <- function(arguments, was_chosen) {
  found <- solutions(arguments)[[1]]
  names(found$x) <- colnames(arguments$A)
  list(structure(found, class = "l0solution"))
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
    found <- solutions(replace(arguments, names(rows), rows))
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
  found <- solutions(arguments)[[1]]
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
