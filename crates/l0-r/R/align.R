# Puts the rows of `given`, or its columns, in the order of `labels` if `is_on`. Otherwise it warns
# where that would differ from pairing by position. `name` is the argument.
aligned <- function(given, labels, name, is_on, by_column = FALSE) {
  own <- if (is.null(dim(given))) names(given) else dimnames(given)[[1 + by_column]]
  if (is.null(own) || is.null(labels) || identical(own, labels)) {
    return(given)
  }
  if (!is_on) {
    if (length(own) == length(labels) && setequal(own, labels)) {
      text <- "'%s' is named in another order than the matrix, but goes by position; see 'align'"
      warn(sprintf(text, name), "l0solve_order")
    }
    return(given)
  }
  reordered(given, label_order(own, labels, name), by_column)
}

reordered <- function(given, order, by_column) {
  if (is.null(dim(given))) {
    return(given[order])
  }
  if (by_column) given[, order, drop = FALSE] else given[order, , drop = FALSE]
}

label_order <- function(own, labels, name) {
  for (label in setdiff(labels, own)) {
    fail("'", name, "' lacks the label \"", label, "\", so it cannot be aligned")
  }
  used <- which(own %in% labels)
  if (identical(own[used], labels)) {
    return(used)
  }
  for (label in c(own[used][duplicated(own[used])], labels[duplicated(labels)])) {
    fail("the label \"", label, "\" is repeated, so '", name, "' cannot be aligned")
  }
  match(labels, own)
}

# The arguments of `l0solve`, each paired with the rows or the columns of its matrix.
align_arguments <- function(arguments, rows, columns) {
  if (!isTRUE(arguments$align) && !isFALSE(arguments$align)) {
    fail("'align' must be TRUE or FALSE")
  }
  pair <- function(name, labels) aligned(arguments[[name]], labels, name, arguments$align)
  arguments[c("y", "weights")] <- lapply(c("y", "weights"), pair, rows)
  each <- c("lower", "upper", "groups", "min.magnitude", "start", "linear")
  arguments[each] <- lapply(each, pair, columns)
  for (name in names(Filter(length, arguments[c("equalities", "inequalities")]))) {
    sides <- numeric_matrix(rbind(arguments[[name]]), name)
    left <- aligned(sides[, -ncol(sides), drop = FALSE], columns, name, arguments$align, TRUE)
    arguments[[name]] <- cbind(left, sides[, ncol(sides)])
  }
  arguments
}
