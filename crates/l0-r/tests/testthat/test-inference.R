# Everything that is said of the recommended model is what `own`, R's fit of it, says.
expect_as_refit <- function(fit, own) {
  expect_near <- function(ours, theirs) testthat::expect_equal(ours, theirs, tolerance = 1e-6)
  expect_near(coef(fit), coef(own))
  expect_near(vcov(fit), vcov(own))
  expect_near(fit$estimates$coefficient, unname(coef(own)))
  expect_near(fit$estimates$standard.error, unname(sqrt(diag(vcov(own)))))
  limits <- if (fit$family == "gaussian") confint(own) else confint.default(own)
  expect_near(cbind(fit$estimates$lower, fit$estimates$upper), unname(limits))
  expect_near(c(AIC(fit), BIC(fit)), c(AIC(own), BIC(own)))
  testthat::expect_equal(coef(refit(fit)), coef(own), tolerance = 1e-4)
  testthat::expect_identical(class(refit(fit)), class(own))
}

test_that("least squares is lm's, with its predictions' errors", {
  fit <- regsubsets(mpg ~ log(hp) + wt + drat, mtcars, weights = carb)
  own <- lm(mpg ~ log(hp) + wt, mtcars, weights = carb)
  expect_as_refit(fit, own)
  expect_equal(formula(fit), formula(own))
  expect_equal(nobs(fit), 32)
  new <- mtcars[1:3, ]
  expect_equal(predict(fit, new, se.fit = TRUE), predict(own, new, se.fit = TRUE))
  for (kind in c("confidence", "prediction")) {
    expected <- suppressWarnings(predict(own, new, interval = kind, level = 0.9))
    expect_equal(predict(fit, new, interval = kind, level = 0.9), expected)
  }
})

test_that("successes out of trials, and counts, are glm's", {
  fit <- regsubsets(cbind(ncases, ncontrols) ~ ., esoph, family = binomial, factors = "whole")
  own <- glm(formula(fit), binomial, esoph, epsilon = 1e-14)
  expect_as_refit(fit, own)
  expect_equal(fit$recommended$deviance, deviance(own))
  expect_equal(fit$estimates$ratio, unname(exp(coef(own))), tolerance = 1e-6)
  ours <- predict(fit, esoph[1:3, ], type = "response", se.fit = TRUE)
  theirs <- predict(own, esoph[1:3, ], type = "response", se.fit = TRUE)
  expect_equal(ours[1:2], theirs[1:2], tolerance = 1e-6)
  expect_warning(
    fit <- regsubsets(breaks ~ ., warpbreaks, family = poisson), class = "l0solve_overdispersion"
  )
  expect_as_refit(fit, glm(breaks ~ ., poisson, warpbreaks, epsilon = 1e-14))
})

test_that("the negative binomial is glm.nb's", {
  skip_if_not_installed("MASS")
  fit <- regsubsets(Days ~ ., MASS::quine, family = "negative-binomial", factors = "whole")
  own <- MASS::glm.nb(formula(fit), MASS::quine, control = glm.control(1e-13, 100))
  expect_as_refit(fit, own)
  expect_equal(fit$dispersion, own$theta, tolerance = 1e-6)
  expect_equal(fit$recommended$deviance, deviance(own), tolerance = 1e-6)
  expect_equal(fit$recommended$rss, sum(residuals(own, "response")^2), tolerance = 1e-6)
  expect_equal(regsubsets(Days ~ ., MASS::quine, family = MASS::negative.binomial(2))$dispersion, 2)
})

test_that("Cox's model is coxph's, with ties and weights", {
  skip_if_not_installed("survival")
  table <- transform(survival::veteran, twice = 1 + trt %% 2)
  formula <- survival::Surv(time, status) ~ celltype + karno + age + prior
  fit <- regsubsets(formula, table, factors = "whole")
  own <- survival::coxph(formula(fit), table, eps = 1e-11)
  expect_as_refit(fit, own)
  expect_equal(residuals(fit), residuals(own), tolerance = 1e-5)
  expect_equal(fit$recommended$rss, sum(residuals(own)^2), tolerance = 1e-6)
  expect_equal(diff(predict(fit, table)), diff(predict(own, table)), tolerance = 1e-6)
  fit <- regsubsets(formula, table, weights = twice, factors = "whole")
  own <- survival::coxph(formula(fit), table, weights = twice, eps = 1e-11)
  expect_equal(fit$recommended$deviance, -2 * own$loglik[2])
  expect_equal(fit$estimates$standard.error, unname(sqrt(diag(vcov(own)))), tolerance = 1e-6)
  expect_error(regsubsets(time ~ age, table, family = "cox"), "Surv", class = "l0solve_error")
})

test_that("some levels of a factor are refitted as columns", {
  fit <- regsubsets(Sepal.Width ~ Species + Petal.Width, iris)
  partial <- match(1, vapply(summary(fit)$terms, function(it) sum(startsWith(it, "Species")), 0))
  expect_equal(coef(refit(fit, partial)), coef(fit, partial))
})

test_that("missing values are imputed from the fitted rows, also in new ones", {
  table <- transform(airquality, Month = factor(replace(Month, 1:9, NA)))
  expect_warning(regsubsets(Temp ~ ., table), "impute = TRUE", class = "l0solve_left_out")
  fit <- regsubsets(Temp ~ ., table, impute = TRUE, nvmax = NULL, reference = c(Month = 7),
                    select = "cv")
  expect_equal(nobs(fit), 153)
  expect_true(all(c("Ozone(missing)", "Month(missing)", "Month5") %in% fit$xnames))
  last <- length(fit$models)
  expect_equal(predict(fit, table[1:12, ], last), fitted(fit, last)[1:12])
  expect_equal(unname(fit$x[5, "Ozone"]), median(table$Ozone, na.rm = TRUE))
})

test_that("a new level matters only in a variable that the model uses", {
  fit <- regsubsets(Sepal.Length ~ Petal.Length + Species, iris)
  new <- data.frame(Petal.Length = 1, Species = "hybrid")
  expect_equal(unname(predict(fit, new, 1)), sum(coef(fit, 1)))
  expect_error(predict(fit, new, 3), "never saw")
})

test_that("the bootstrap is repeatable, and the selection can be had alone", {
  run <- function(...) regsubsets(Fertility ~ ., swiss, bootstrap = 30, ...)
  fit <- run(selected.only = TRUE, nbest = 3)
  expect_identical(fit$stability, run()$stability)
  expect_equal(fit$stability$terms$term[1], "Education")
  expect_equal(pluck(fit$models, "bic"), head(sort(pluck(run(nbest = 9)$models, "bic")), 3))
  expect_output(print(summary(fit)), "ignore the selection.*30 resamples")
})
