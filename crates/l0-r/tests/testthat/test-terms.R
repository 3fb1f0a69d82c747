cars <- transform(mtcars, cyl = factor(cyl), gear = factor(gear))
formula <- mpg ~ cyl + gear + poly(hp, 2) + wt + qsec

test_that("whole factors are the best terms of the formula", {
  fit <- regsubsets(formula, cars, factors = "whole")
  found <- summary(fit)
  fit_terms <- function(chosen) lm(reformulate(chosen, "mpg"), cars)
  least <- function(size) {
    least_over_subsets(labels(terms(formula)), size, function(it) deviance(fit_terms(it)))
  }
  expect_equal(found$rss, vapply(1:5, least, 0))
  expect_equal(diff(found$bic), diff(vapply(found$terms, function(it) BIC(fit_terms(it)), 0)))
  expect_equal(predict(fit, cars, 3), fitted(fit_terms(found$terms[[3]])))
  forced <- summary(regsubsets(formula, cars, factors = "whole", force.in = "gear"))
  expect_equal(rownames(forced$which), as.character(2:5))
})

test_that("a group enters as one", {
  fit <- regsubsets(formula, cars, groups = list(engine = c("cyl", "qsec"), c(3, 7)))
  which <- summary(fit)$which
  expect_equal(which[, "qsec"], which[, "cyl6"])
  expect_equal(which[, "gear4"], which[, "wt"])
  expect_true(all(c("engine", "gear+wt") %in% summary(fit)$terms[[nrow(which)]]))
  expect_error(regsubsets(formula, cars, groups = list(1:2, 2:3)), "in two")
})

test_that("interactions are the formula's products", {
  ours <- regsubsets(mpg ~ cyl + wt + hp, cars, interactions = TRUE, nvmax = 4)
  written <- regsubsets(mpg ~ (cyl + wt + hp)^2, cars, nvmax = 4)
  expect_equal(summary(ours)$rss, summary(written)$rss)
  expect_equal(predict(ours, cars[1:3, ], 4), predict(written, cars[1:3, ], 4))
  without <- regsubsets(mpg ~ cyl + wt + hp, cars, interactions = TRUE, force.out = "wt")
  expect_false(any(grepl("wt", unlist(summary(without)$terms))))
})

test_that("a hierarchy holds for the products that the formula has, and adds no other", {
  formula <- mpg ~ wt * hp + cyl * qsec
  fit <- regsubsets(formula, cars, factors = "whole", hierarchy = TRUE)
  least <- function(size) {
    least_over_subsets(labels(terms(formula)), size, function(chosen) {
      is_allowed <- all(unlist(strsplit(chosen, ":")) %in% chosen)
      if (is_allowed) deviance(lm(reformulate(chosen, "mpg"), cars)) else Inf
    })
  }
  expect_equal(summary(fit)$rss, vapply(1:6, least, 0))
  expect_equal(coef(fit, 6), coef(lm(formula, cars)))
  expect_equal(predict(fit, cars[1:3, ], 6), predict(lm(formula, cars), cars[1:3, ]))
  expect_error(regsubsets(mpg ~ wt + wt:hp, cars, hierarchy = TRUE), "both in the formula")
})

test_that("rows with one label share a fold", {
  fit <- regsubsets(mpg ~ wt, mtcars, select = "cv", fold.by = paste("gear", gear))
  held_out <- function(rows) {
    (mtcars$mpg[rows] - predict(lm(mpg ~ wt, mtcars[-rows, ]), mtcars[rows, ]))^2
  }
  expect_equal(summary(fit)$cv, mean(unlist(lapply(split(1:32, mtcars$gear), held_out))))
})

test_that("the extended BIC charges for the number of subsets", {
  fit <- regsubsets(mpg ~ ., mtcars, select = "ebic")
  expect_equal(summary(fit)$ebic, summary(fit)$bic + 2 * lchoose(10, 1:8))
  expect_equal(fit$selected, which.min(summary(fit)$ebic))
})
