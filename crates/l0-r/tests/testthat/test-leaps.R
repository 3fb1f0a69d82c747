skip_if_not_installed("leaps")

# Called from here, leaps' generic would find this package's methods before its own.
by_leaps <- function(...) {
  fit <- do.call(leaps::regsubsets, list(...), envir = globalenv())
  stopifnot(identical(class(fit), "regsubsets"))
  fit
}

expect_same_summary <- function(ours, theirs, ...) {
  fields <- c("which", "rsq", "rss", "adjr2", "cp", "bic", "outmat")
  testthat::expect_equal(summary(ours, ...)[fields], summary(theirs, ...)[fields])
}

expect_as_leaps <- function(...) {
  ours <- do.call(regsubsets, list(..., na.action = "na.omit"))
  theirs <- by_leaps(...)
  expect_same_summary(ours, theirs)
  expect_same_summary(ours, theirs, all.best = FALSE, matrix.logical = TRUE)
  expect_same_summary(ours, theirs, matrix = FALSE, df = 25)
  all <- seq_along(summary(theirs)$rss)
  testthat::expect_equal(coef(ours, all), coef(theirs, all))
  testthat::expect_equal(coef(ours, max(all), vcov = TRUE), coef(theirs, max(all), vcov = TRUE))
  testthat::expect_equal(lapply(vcov(ours, all), c), lapply(vcov(theirs, all), c))
  fields <- c("xnames", "np", "nn", "nullrss")
  testthat::expect_equal(ours[fields], unclass(theirs)[fields])
  testthat::expect_setequal(summary(ours)$status, "optimal")
}

test_that("a formula gives what leaps gives", {
  expect_as_leaps(Fertility ~ ., swiss)
  expect_as_leaps(mpg ~ ., mtcars, nbest = 12, nvmax = 10, method = "ex")
  expect_as_leaps(log(mpg) ~ poly(hp, 3) + wt * factor(cyl), data = mtcars, nvmax = NULL)
  expect_as_leaps(Sepal.Length ~ ., iris, nvmax = 30, subset = 20:140)
  expect_as_leaps(Ozone ~ ., airquality)
  expect_as_leaps(mpg ~ ., mtcars, weights = 1:32)
})

test_that("a matrix gives what leaps gives", {
  expect_as_leaps(as.matrix(swiss[-1]), swiss[[1]], nbest = 2)
  expect_as_leaps(x = swiss[-1], y = swiss[[1]], weights = c(0, 0, 1:45))
  with(random_table(80, 12), expect_as_leaps(x, y))
  with(random_table(80, 55), expect_as_leaps(x, y, nvmax = 3, really.big = TRUE))
})

test_that("forced columns give what leaps gives", {
  expect_as_leaps(Fertility ~ ., swiss, force.in = c(4, 3), force.out = "Examination")
  expect_as_leaps(mpg ~ ., mtcars, force.in = "qsec", force.out = c(1, 5), nbest = 3, nvmax = 4)
  expect_as_leaps(swiss[-1], swiss[[1]], force.in = c(FALSE, TRUE, FALSE, TRUE, FALSE))
})

test_that("no intercept gives what leaps gives", {
  expect_as_leaps(Fertility ~ ., swiss, intercept = FALSE, nbest = 2)
  expect_as_leaps(Sepal.Length ~ ., iris, intercept = FALSE, force.in = 2, force.out = 3)
})

test_that("random tables with random options give what leaps gives", {
  for (seed in 1:25) {
    table <- random_table(40, 9, seed)
    forced <- sample(9, 3)
    expect_as_leaps(
      table$x, table$y, weights = runif(40), nbest = sample(4, 1), nvmax = sample(3:9, 1),
      force.in = if (seed %% 2 == 0) forced[1:2], force.out = if (seed %% 3 == 0) forced[3],
      intercept = seed %% 5 > 0
    )
  }
})

test_that("dependent columns give leaps' scores", {
  table <- transform(swiss, both = Catholic + Education)
  theirs <- suppressWarnings(by_leaps(Fertility ~ ., table))
  fields <- c("rsq", "rss", "adjr2", "cp", "bic")
  expect_equal(summary(regsubsets(Fertility ~ ., table))[fields], summary(theirs)[fields])
})

test_that("a script may take the formula from the call, and predict by hand", {
  fit <- regsubsets(mpg ~ ., data = mtcars)
  coefficients <- coef(fit, id = 3)
  by_hand <- model.matrix(as.formula(fit$call[[2]]), mtcars)[, names(coefficients)] %*% coefficients
  expect_equal(predict(fit, mtcars, id = 3), drop(by_hand))
  expect_s3_class(fit, "regsubsets")
})

test_that("forward and backward selection are leaps', and are not called proven", {
  for (method in c("forward", "backward")) {
    for (forced in list(NULL, 3)) {
      arguments <- list(mpg ~ ., mtcars, nvmax = 10, method = method, force.in = forced)
      ours <- expect_silent(do.call(regsubsets, arguments))
      expect_same_summary(ours, do.call(by_leaps, arguments))
      expect_equal(ours$status, "unproven")
    }
  }
  rss <- function(method) summary(regsubsets(mpg ~ ., mtcars, method = method, force.in = 0))$rss
  expect_true(all(rss("seqrep") <= rss("forward") + 1e-9) && any(rss("seqrep") < rss("forward")))
})

test_that("the older interface gives what leaps gives", {
  x <- as.matrix(swiss[-1])
  for (method in c("Cp", "adjr2", "r2")) {
    for (more in list(list(), list(wt = swiss$Education, names = colnames(x), nbest = 2))) {
      arguments <- c(list(x, swiss$Fertility, method = method), more)
      expect_equal(do.call(leaps, arguments), do.call(leaps::leaps, arguments))
    }
  }
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(regsubsets(x, swiss$Fertility), xlab = "term", ylab = "score"))
})
