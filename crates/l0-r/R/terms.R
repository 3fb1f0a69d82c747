# The columns and terms of a regression on `x`, with any products.
#
# `of_formula` is NULL for a plain matrix. Otherwise it gives, for each column, the label of the
# formula's term and the variables that the term multiplies.
lay_out <- function(x, of_formula, factors, groups, interactions, hierarchy) {
  names <- if (is.null(colnames(x))) default_names(ncol(x)) else colnames(x)
  labels <- if (is.null(of_formula)) names else of_formula$labels
  is_product <- if (is.null(of_formula)) logical(ncol(x)) else lengths(of_formula$variables) > 1

  # A hierarchy needs products whose parents the solver knows, so it makes the formula's again.
  remade <- if (isTRUE(hierarchy)) of_formula$variables[is_product]
  check_parents(remade, labels)
  kept <- which(!(is_product & isTRUE(hierarchy)))
  arguments <- list(
    x = x[, kept, drop = FALSE], names = names[kept],
    interactions = if (length(remade) > 0) TRUE else interactions
  )
  grouped <- column_groups(names[kept], labels[kept], factors, groups)
  arguments$groups <- lapply(grouped, `-`, 1)
  arguments$group.names <- names(grouped)
  layout <- native("terms", arguments)

  parents <- lapply(layout$sources, function(columns) labels[kept][columns])
  is_wanted <- function(pair) length(pair) == 1 || any(vapply(remade, setequal, NA, pair))
  unwanted <- if (!isTRUE(interactions)) which(!vapply(parents, is_wanted, NA))
  c(layout, list(
    labels = vapply(parents, paste, "", collapse = ":"), unwanted = unwanted, kept = kept,
    hierarchy = isTRUE(hierarchy), arguments = arguments
  ))
}

default_names <- function(count) {
  if (count <= length(letters)) letters[seq_len(count)] else as.character(seq_len(count))
}

check_parents <- function(products, labels) {
  for (variables in products) {
    if (length(variables) > 2 || !all(variables %in% labels)) {
      fail(
        "with 'hierarchy', ", paste(variables, collapse = ":"),
        " must be a product of two terms that are both in the formula"
      )
    }
  }
}

# A named list of the columns that are one term.
column_groups <- function(names, labels, factors, groups) {
  is_whole <- one_of(factors, "factors", c("levels", "whole")) == "whole"
  if (!is.null(groups) && !is.list(groups)) {
    fail("'groups' must be a list, with the names or positions of columns for each group")
  }
  grouped <- lapply(groups, term_columns, names, labels, "groups")
  given <- if (is.null(names(groups))) character(length(groups)) else names(groups)
  joined <- vapply(grouped, function(it) paste(unique(labels[it]), collapse = "+"), "")
  names(grouped) <- ifelse(nzchar(given), given, joined)
  if (!is_whole) {
    return(grouped)
  }
  widened <- lapply(grouped, function(columns) which(labels %in% labels[columns]))
  rest <- setdiff(seq_along(labels), unlist(widened))
  c(widened, split(rest, labels[rest]))
}

# As `positions`, but the label of a term, such as a factor, stands for all of its columns.
term_columns <- function(selection, names, labels, argument) {
  if (!is.character(selection)) {
    return(positions(selection, names, argument))
  }
  # A formula quotes the names that are not syntactic.
  is_bare <- paste0("`", selection, "`") %in% labels
  selection[is_bare] <- paste0("`", selection[is_bare], "`")
  sort(union(positions(setdiff(selection, labels), names, argument), which(labels %in% selection)))
}

# The columns that are in every model and in none, and the least and the most terms that it leaves.
forced_columns <- function(layout, force.in, force.out) {
  # In leaps, 0 is no column.
  force.in <- if (is.numeric(force.in)) force.in[force.in != 0] else force.in
  force.out <- if (is.numeric(force.out)) force.out[force.out != 0] else force.out
  within <- term_columns(force.in, layout$names, layout$labels, "force.in")
  without <- term_columns(force.out, layout$names, layout$labels, "force.out")
  products <- which(vapply(layout$sources, function(it) any(it %in% without), NA))
  without <- setdiff(union(without, products), layout$unwanted)

  holds <- function(columns) vapply(layout$terms$columns, function(it) any(it %in% columns), NA)
  needed <- if (layout$hierarchy) c(within, unlist(layout$sources[within])) else within
  usable <- setdiff(seq_along(layout$names), c(without, layout$unwanted))
  list(within = within, without = without, least = sum(holds(needed)), most = sum(holds(usable)))
}

# Some columns of the layout, from rows that have no products yet.
expanded <- function(x, sources) {
  column <- function(from) if (length(from) == 1) x[, from] else x[, from[1]] * x[, from[2]]
  matrix(vapply(sources, column, numeric(nrow(x))), nrow(x), length(sources))
}
