kernel <- c(0.2, 0.7, 1, 0.7, 0.2)
spikes <- replace(numeric(300), c(40, 43, 200), c(1, 1.5, -2))
set.seed(1)
signal <- as.vector(filter(c(0, 0, spikes, 0, 0), kernel))[3:302] + 0.02 * rnorm(300)

test_that("the spikes and the noise are found with no settings", {
  found <- deconvolve(signal, kernel)
  expect_equal(found$support, c(40, 43, 200))
  expect_equal(coef(found), spikes, tolerance = 0.05)
  expect_equal(found$noise / 0.02, 1, tolerance = 0.2)
  expect_equal(sum(residuals(found)^2) / 2, found$error)
  expect_output(print(found), "position +amplitude")
})

test_that("the options reach the solver", {
  expect_equal(deconvolve(signal, kernel, "full", max.nonzeros = 3)$support, c(38, 41, 198))
  expect_equal(deconvolve(signal, kernel, penalty = 0.1, nonnegative = TRUE)$support, c(40, 43))
  expect_error(deconvolve(signal, kernel, mode = "circular"), "mode", class = "l0solve_error")
})

test_that("the columns of a matrix are traces", {
  found <- deconvolve(cbind(up = signal, down = -signal), kernel)
  expect_equal(coef(found$down), -coef(found$up))
})
