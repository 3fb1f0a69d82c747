# Puts the rows of `given`, or its columns, in the order of `labels` if `is_on`. Otherwise it warns
# where that would differ from pairing by position. `name` is the argument.
aligned <- function(given, labels, name, is_on, by_column = FALSE) {
  own <- if (is.null(dim(given))) names(given) else dimnames(given)[[1 + by_column]]
  if (is.null(own) || is.null(labels) || identical(own, labels)) {
    return(given)
  }
  if (!is_on) {
    if (length(own) == length(labels) && setequal(own, labels)) {
      text <- "'%s' has the labels of 'A' in another order, but is paired by position; see 'align'"
      warn(sprintf(text, name), "l0solve_order")
    }
    return(given)
  }
  order <- label_order(own, labels, name)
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
  each <- c("lower", "upper", "groups", "min.magnitude", "start")
  arguments[each] <- lapply(each, pair, columns)
  sides <- arguments$equalities
  if (!is.null(sides) && !is.null(columns)) {
    sides <- rbind(sides)
    last <- ncol(sides)
    left <- aligned(sides[, -last, drop = FALSE], columns, "equalities", arguments$align, TRUE)
    arguments$equalities <- cbind(left, sides[, last])
  }
  arguments
}
