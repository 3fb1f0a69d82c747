table <- random_table(25, 8)
least_errors <- vapply(1:8, function(size) {
  least_over_subsets(8, size, function(columns) {
    sum(qr.resid(qr(table$x[, columns]), table$y)^2) / 2
  })
}, 0)

test_that("each formulation agrees with enumeration", {
  best <- l0solve(table$x, table$y, max.nonzeros = 3)
  expect_equal(best$error, least_errors[3])
  expect_equal(sum(residuals(best)^2) / 2, best$error)
  expect_equal(best$support, which(coef(best) != 0))
  expect_match(best$status, "^optimal")
  expect_equal(l0solve(table$x, table$y, penalty = 1)$objective, min(least_errors + 1:8))
  expect_length(l0solve(table$x, table$y, max.error = least_errors[4] * 1.0001)$support, 4)
})

test_that("an error that cannot be met gives no x", {
  none <- l0solve(table$x, table$y, max.error = 0, bound = "none")
  expect_equal(none$status, "infeasible")
  expect_true(all(is.na(c(coef(none), predict(none, table$x)))))
  expect_equal(none$least.error, least_errors[8])
  expect_output(print(none), "least error")
})

test_that("the box holds", {
  x <- coef(l0solve(table$x, table$y, max.nonzeros = 3, nonnegative = TRUE, upper = 1:8 / 10))
  expect_true(all(x >= 0 & x <= 1:8 / 10))
  expect_equal(x[1], 0.1)
})

test_that("names are kept", {
  best <- l0solve(mtcars[-1], mtcars$mpg, max.nonzeros = 2)
  expect_equal(as.data.frame(best)$name, names(mtcars)[best$support + 1])
  expect_equal(predict(best, rev(mtcars)), fitted(best))
  expect_output(print(best), "Non-zeros: 2 of 10")
})

test_that("each response loses only its own missing rows", {
  responses <- cbind(gappy = replace(table$y, 4, NA), whole = table$y, negative = -table$y)
  expect_warning(found <- l0solve(table$x, responses, max.nonzeros = 3), "1 row with")
  expect_equal(coef(found$gappy), coef(l0solve(table$x[-4, ], table$y[-4], max.nonzeros = 3)))
  expect_equal(found$whole$error, least_errors[3])
  expect_equal(coef(found$negative), -coef(found$whole))
})

test_that("a checkpoint is resumed", {
  hard <- endless()
  path <- tempfile()
  sitting <- function() {
    suppressWarnings(l0solve(hard$x, hard$y, 25, node.limit = 20, threads = 1, checkpoint = path))
  }
  expect_equal(c(sitting()$nodes, sitting()$nodes), c(20, 40))
})

test_that("bad input is a condition that names the cause", {
  refused <- function(cause, ...) expect_error(l0solve(...), cause, class = "l0solve_error")
  refused("give one of", table$x, table$y)
  refused("only one of", table$x, table$y, max.nonzeros = 1, penalty = 1)
  refused("'bound' must be", table$x, table$y, 1, bound = "wide")
  refused("'time.limit' must be", table$x, table$y, 1, time.limit = -1)
  refused("row 2", table$x, replace(table$y, 2, Inf), 1)
  refused("'y' must be a numeric", table$x, letters, 1)
})

test_that("align pairs rows and columns by name", {
  x <- as.matrix(mtcars[2:6])
  y <- setNames(mtcars$mpg, rownames(mtcars))
  upper <- c(cyl = 0, disp = 1, hp = 1, drat = 2, wt = 1)
  expected <- coef(l0solve(x, y, 2, upper = upper))
  found <- l0solve(x, c(rev(y), spare = 1), 2, upper = rev(upper), align = TRUE)
  expect_equal(coef(found), expected)
  expect_warning(l0solve(x, rev(y), 2), "see 'align'", class = "l0solve_order")
  expect_error(l0solve(x, y[-1], 2, align = TRUE), "lacks the label \"Mazda RX4\"")
  expect_error(l0solve(x, c(y, y[1]), 2, align = TRUE), "\"Mazda RX4\" is repeated")
})
