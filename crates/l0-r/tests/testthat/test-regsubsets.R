test_that("the recommended model is lm's fit of the least BIC", {
  fit <- regsubsets(Sepal.Length ~ ., iris)
  expect_equal(fit$selected, which.min(summary(fit)$bic))
  expect_equal(coef(fit), coef(fit, fit$selected))
  full <- lm(Sepal.Length ~ ., iris)
  expect_equal(vcov(fit, 5), vcov(full))
  expect_equal(predict(fit, id = 5), fitted(full))
  expect_equal(dim(predict(fit, iris[1:4, ], id = 2:3)), c(4, 2))
})

test_that("the model with no predictors can be recommended", {
  fit <- regsubsets(cbind(a = c(1, -1, -1, 1), b = c(1, 1, -1, -1)), c(6, 4, 6, 4), nvmax = 1)
  expect_equal(coef(fit), c("(Intercept)" = 5))
  expect_equal(predict(fit), rep(5, 4))
  expect_identical(fit$selected, NA_integer_)
})

test_that("new rows get the fit's own levels and bases", {
  table <- transform(iris, Species = as.character(Species))
  formula <- Sepal.Length ~ poly(Petal.Width, 2) + Species
  new <- data.frame(Petal.Width = c(1, 2, NA), Species = c("virginica", NA, "virginica"))
  expect_equal(predict(regsubsets(formula, table), new, 4), predict(lm(formula, table), new))
  fit <- suppressWarnings(regsubsets(formula, iris[1:100, ]))
  never <- "\"virginica\", which the fit never saw"
  expect_error(predict(fit, new, 3), never, class = "l0solve_error")
})

test_that("new columns are paired by name", {
  fit <- regsubsets(swiss[-1], swiss[[1]])
  expect_equal(predict(fit, rev(swiss)), predict(fit))
  expect_error(predict(fit, swiss[1:3]), "no column \"Education\"")
  expect_error(predict(fit, matrix(1, 2, 3)), "3 columns")
})

test_that("a formula keeps its meaning", {
  fit <- regsubsets(mpg ~ 0 + wt + hp, mtcars, weights = cyl, subset = gear > 3)
  expect_equal(coef(fit, 2), coef(lm(mpg ~ 0 + wt + hp, mtcars, weights = cyl, subset = gear > 3)))
  expect_equal(coef(regsubsets(mpg ~ wt, mtcars), 1), coef(lm(mpg ~ wt, mtcars)))
  expect_equal(update(fit, nvmax = 1)$nvmax, 1)
  odd <- data.frame(y = mtcars$mpg, "a b" = mtcars$wt, check.names = FALSE, c = mtcars$hp)
  expect_equal(summary(regsubsets(y ~ ., odd, force.out = "a b"))$terms, list("c"))
  wrapped <- function(formula, w) regsubsets(formula, mtcars, weights = w)
  expect_equal(coef(wrapped(mpg ~ wt, 1:32)), coef(lm(mpg ~ wt, mtcars, weights = 1:32)))
  which <- summary(regsubsets(Sepal.Length ~ ., iris, force.in = "Species"))$which
  expect_true(all(which[, c("Speciesversicolor", "Speciesvirginica")]))
})

test_that("NA follows na.action", {
  complete <- coef(regsubsets(Ozone ~ ., na.omit(airquality)), 3)
  expect_warning(fit <- regsubsets(Ozone ~ ., airquality), "42 rows", class = "l0solve_left_out")
  expect_equal(coef(fit, 3), complete)
  expect_match(fit$notes[1], "42 rows")
  for (arguments in list(list(Ozone ~ ., airquality), list(airquality[-1], airquality$Ozone))) {
    with_action <- function(action) do.call(regsubsets, c(arguments, na.action = action))
    expect_no_warning(fit <- with_action("na.exclude"))
    expect_equal(coef(fit, 3), complete)
    expect_equal(unname(is.na(predict(fit))), !complete.cases(airquality))
    expect_error(with_action("na.fail"), "missing values")
    expect_error(with_action("na.pass"), "row 5", class = "l0solve_error")
  }
})

test_that("a column that is left out is a warning and a note", {
  table <- cbind(swiss, "h\u00f6he" = 1)
  expect_warning(fit <- regsubsets(table[-1], table[[1]]), "constant", class = "l0solve_left_out")
  expect_match(fit$notes, "h\u00f6he", all = FALSE)
})

test_that("a limit is a status and a warning", {
  table <- endless()
  expect_warning(
    fit <- regsubsets(table$x, table$y, nvmax = 25, time.limit = 0.5), class = "l0solve_unproven"
  )
  expect_equal(tail(summary(fit)$status, 1), "time_limit")
  expect_gt(tail(summary(fit)$gap, 1), 0)
  expect_output(print(summary(fit)), "25 +time_limit")
})

test_that("limits on the coefficients and a ridge reach the solver", {
  fit <- regsubsets(mpg ~ ., mtcars, nvmax = 3, nonnegative = TRUE, upper = 4)
  expect_true(all(coef(fit, 3)[-1] > 0))
  expect_equal(max(coef(fit, 3)[-1]), 4)
  expect_error(vcov(fit), "no covariance")
  x <- scale(mtcars[c("wt", "hp")], scale = FALSE)
  expected <- solve(crossprod(x) + diag(3, 2), crossprod(x, mtcars$mpg))
  expect_equal(coef(regsubsets(x, mtcars$mpg, ridge = 3), 2)[-1], drop(expected))
})

test_that("cross-validation selects by its own errors", {
  fit <- regsubsets(mpg ~ ., mtcars, select = "cv", folds = 4)
  expect_equal(fit$selected, which.min(as.data.frame(fit)$cv))
})

test_that("bad input is a condition that names the cause", {
  refused <- function(cause, ...) {
    expect_error(regsubsets(mpg ~ ., mtcars, ...), cause, class = "l0solve_error")
  }
  refused("exhaustive", method = "sideways")
  refused("'nbest' must be one whole number", nbest = 1.5)
  refused("'nvmax'", nvmax = "all")
  refused("'intercept' must be TRUE or FALSE", intercept = NA)
  refused("'force.in' holds speed", force.in = "speed")
  refused("'force.out' holds 11", force.out = 11)
  refused("both included and excluded", force.in = 1, force.out = 1)
  refused("negative", weights = -mtcars$wt)
  refused("unknown argument: timelimit", timelimit = 1)
  expect_error(regsubsets(iris[-1], iris[[1]]), "\"Species\" of 'x' is not numeric")
  expect_error(regsubsets(swiss[-1], 1:3), "'y' has 3 rows, but 'x' has 47")
  expect_error(coef(regsubsets(mpg ~ wt, mtcars), 2), "from 1 to 1")
})

test_that("the plot has a row for each model, and leaves the device as it was", {
  pdf(NULL)
  on.exit(dev.off())
  margins <- par("mar")
  for (scale in c("bic", "Cp", "adjr2", "r2")) {
    plot(regsubsets(Fertility ~ ., swiss, nbest = 2), scale = scale)
    expect_equal(par("usr"), c(0.5, 6.5, 0.5, 9.5))
  }
  expect_equal(par("mar"), margins)
})
