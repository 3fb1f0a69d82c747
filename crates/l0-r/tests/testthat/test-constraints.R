table <- random_table(25, 8)
colnames(table$x) <- letters[1:8]
error_of <- function(columns, y = table$y) sum(qr.resid(qr(table$x[, columns]), y)^2) / 2
best <- function(...) l0solve(table$x, table$y, ...)

test_that("groups count as one, or limit their members", {
  groups <- rep(c("p", "q", "r", "s"), each = 2)
  whole <- least_over_subsets(unique(groups), 2, function(chosen) error_of(groups %in% chosen))
  expect_equal(best(2, groups = factor(groups))$error, whole)
  apart <- least_over_subsets(8, 3, function(columns) {
    if (anyDuplicated(groups[columns])) Inf else error_of(columns)
  })
  expect_equal(best(3, groups = groups, max.per.group = 1)$error, apart)
  expect_error(best(2, groups = replace(groups, 2, NA)), "'groups'", class = "l0solve_error")
})

test_that("sums, equalities and a least magnitude hold", {
  expect_equal(sum(coef(best(3, sum.to = 4))), 4)
  expect_equal(coef(best(3, equalities = c(rep(1, 8), 4))), coef(best(3, sum.to = 4)))
  expect_equal(unname(coef(best(3, equalities = cbind(diag(8)[7:8, ], 1:2)))[7:8]), 1:2)
  expect_equal(best(1, equalities = cbind(diag(8)[7:8, ], 1:2))$status, "infeasible")
  x <- coef(best(3, min.magnitude = 1.5))
  expect_equal(min(abs(x[x != 0])), 1.5)
})

test_that("weights and fixed columns are those of lm", {
  x <- replace(table$x, 1, NA)
  found <- l0solve(x, table$y, 2, weights = 1:25, include = c("g", "h"), exclude = 1)
  expected <- lm(y ~ 0 + g + h, data.frame(table$x, y = table$y), weights = 1:25)
  expect_equal(coef(found)[found$support], coef(expected))
  expect_equal(residuals(found), unname(residuals(expected)))
  expect_false(1 %in% best(3, exclude = "a")$support)
})

test_that("responses share a support, each on the rows that it has", {
  y <- cbind(u = table$y, v = rev(table$y))
  found <- l0solve(table$x, y, 2, shared.support = TRUE)
  expect_equal(found$error, least_over_subsets(8, 2, function(it) error_of(it, y)))
  expect_equal(predict(found, table$x), table$x %*% coef(found))
  expect_named(as.data.frame(found), c("column", "name", "coefficient.u", "coefficient.v"))
  y[3, "v"] <- NA
  expect_warning(found <- l0solve(table$x, y, 2, shared.support = TRUE), "1 row")
  expect_equal(sum(residuals(found)^2, na.rm = TRUE) / 2, found$error)
  expect_equal(sum(is.na(residuals(found))), 1)
})

test_that("a quadratic form is paired by name, and says which inequalities bind", {
  form <- rbind(bank = c(oil = 0, gas = 0, bank = 4), oil = c(1, 0, 0), gas = c(0, 2, 0))
  caps <- rbind(c(bank = 1, gas = 0, oil = 0, cap = 0.9), c(0, 1, 1, 0.6))
  best <- function(...) {
    l0solve(
      quadratic = form, linear = c(gas = 1, bank = 1, oil = 2), inequalities = caps,
      sum.to = 1, nonnegative = TRUE, max.nonzeros = 2, ...
    )
  }
  expect_equal(coef(best()), c(oil = 0.6, gas = 0, bank = 0.4))
  expect_equal(c(best()$objective, best()$binding), c(-1.1, 2))
  expect_output(print(best()), "Binding inequalities: 2")
  expect_equal(best(min.magnitude = c(0, 0, 0.5))$objective, -0.875)
})

test_that("complex data give a complex x", {
  x <- matrix(complex(real = sin(1:24), imaginary = cos((1:24)^2)), 6)
  truth <- c(0, 1 - 2i, 0, 3i)
  y <- drop(x %*% truth)
  expect_equal(coef(l0solve(x, replace(y, 2, NA), 2, na.action = na.omit)), truth)
  found <- l0solve(x, unname(cbind(y, 2i * y)), 2, shared.support = TRUE)
  expect_equal(unname(coef(found)), unname(cbind(truth, 2i * truth)))
  expect_equal(unname(predict(found, x)[, 1]), y)
  expect_error(l0solve(x, y, 2, min.magnitude = 1), "'min.magnitude' cannot be used with complex")
})
