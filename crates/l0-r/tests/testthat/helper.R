random_table <- function(rows, columns, seed = 1) {
  set.seed(seed)
  x <- matrix(rnorm(rows * columns), rows) + rnorm(rows)
  list(x = x, y = drop(x[, 1:3] %*% c(1, -1, 0.5)) + rnorm(rows))
}

# Its search for 25 columns takes years.
endless <- function() {
  set.seed(1)
  list(x = matrix(rnorm(200 * 120), 200), y = rnorm(200))
}

# The least of `loss` over all subsets of `size` of `choices`.
least_over_subsets <- function(choices, size, loss) {
  min(vapply(combn(choices, size, simplify = FALSE), loss, 0))
}
