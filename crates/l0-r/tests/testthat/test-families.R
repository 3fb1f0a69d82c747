test_that("a logistic model is glm's best of its size", {
  formula <- case ~ age + parity + induced + spontaneous + stratum
  fit <- regsubsets(formula, infert, family = binomial)
  found <- summary(fit)
  deviance_of <- function(chosen) deviance(glm(reformulate(chosen, "case"), binomial, infert))
  least <- vapply(1:5, least_over_subsets, 0, choices = labels(terms(formula)), loss = deviance_of)
  expect_equal(found$deviance, least)
  best <- glm(reformulate(found$terms[[3]], "case"), binomial, infert, epsilon = 1e-14)
  expect_equal(coef(fit, 3), coef(best), tolerance = 1e-6)
  expect_equal(vcov(fit, 3), vcov(best), tolerance = 1e-5)
  expect_equal(c(found$aic[3], found$bic[3]), c(AIC(best), BIC(best)))
  expect_equal(predict(fit, infert[1:5, ], 3), predict(best, infert[1:5, ]), tolerance = 1e-6)
  expect_equal(fitted(fit, 3), fitted(best), tolerance = 1e-6)
  expect_equal(residuals(fit, 3), residuals(best, "response"), tolerance = 1e-6)
  expect_named(as.data.frame(fit)[3], "deviance")
})

test_that("the second of two levels is the success", {
  table <- transform(infert, outcome = factor(case, 1:0, c("case", "control")))
  logistic <- function(formula) coef(regsubsets(formula, table, family = "binomial"), 1)
  expect_equal(logistic(outcome ~ spontaneous), -logistic(case ~ spontaneous))
  expect_error(regsubsets(outcome ~ age, table), "binomial", class = "l0solve_error")
  expect_error(regsubsets(case ~ age, table, family = binomial("probit")), "only the logit")
  expect_error(regsubsets(case ~ age, table, family = Gamma), "'family' must be")
})

test_that("an offset is that of glm, however it is given", {
  best <- glm(carb ~ hp + wt + offset(log(cyl)), poisson, mtcars, epsilon = 1e-14)
  new <- transform(mtcars[1:4, ], cyl = 1:4)
  for (fit in list(
    regsubsets(carb ~ hp + wt + offset(log(cyl)), mtcars, family = poisson),
    regsubsets(carb ~ hp + wt, mtcars, family = poisson(), offset = log(cyl))
  )) {
    expect_equal(predict(fit, new, 2, "response"), predict(best, new, "response"), tolerance = 1e-6)
  }
  fit <- regsubsets(mtcars[c("hp", "wt")], mtcars$carb, family = poisson, offset = log(mtcars$cyl))
  expect_equal(predict(fit, new, 2, offset = log(1:4)), predict(best, new), tolerance = 1e-6)
  expect_error(predict(fit, new), "has an offset")
  shifted <- summary(regsubsets(mpg ~ hp + wt + offset(qsec), mtcars))
  expect_equal(shifted$rsq, summary(regsubsets(mpg - qsec ~ hp + wt, mtcars))$rsq)
})

test_that("separation is a warning", {
  expect_warning(
    fit <- regsubsets(am ~ wt + gear, mtcars, family = binomial), class = "l0solve_separation"
  )
  expect_equal(fit$status, "separated")
})
