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

test_that("traces run along the longer side, and a bad one spares the others", {
  signals <- cbind(up = signal, down = -signal, bad = Inf)
  expect_warning(found <- deconvolve(signals, kernel), "trace 3", class = "l0solve_left_out")
  expect_equal(coef(found$down), -coef(found$up))
  expect_null(found$bad)
  rows <- deconvolve(t(signals[, 1:2]), kernel)
  expect_equal(coef(rows$up), coef(found$up))
  expect_match(rows$up$notes, "each of the 2 rows", all = FALSE)
  expect_equal(coef(deconvolve(rbind(signal), kernel)), coef(found$up))
  expect_length(deconvolve(rbind(signal), kernel, traces = "rows"), 1)
})

test_that("missing and clipped samples keep their places", {
  gappy <- replace(signal, c(10, 41), NA)
  expect_warning(found <- deconvolve(gappy, kernel), "2 ", class = "l0solve_left_out")
  expect_equal(found$support, c(40, 43, 200))
  expect_equal(which(is.na(residuals(found))), c(10, 41))
  expect_no_warning(deconvolve(gappy, kernel, na.action = na.omit))
  expect_error(deconvolve(gappy, kernel, na.action = na.fail), "missing values")
  expect_warning(found <- deconvolve(pmax(signal, -1.7), kernel, mask.clipped = c(-1.7, 9)))
  expect_equal(coef(found), spikes, tolerance = 0.05)
})

test_that("the preset estimates the decay and the baseline", {
  set.seed(2)
  events <- rbinom(2000, 1, 0.01)
  trace <- filter(events, exp(-1 / 20), "recursive") + 2 + rnorm(2000, sd = 0.05)
  found <- deconvolve(trace, preset = "calcium", sample.rate = 10)
  expect_equal(as.numeric(sub("decay:", "", found$shape)), 20, tolerance = 0.1)
  expect_equal(mean(found$baseline), 2, tolerance = 0.05)
  expect_equal(which(coef(found) > 0.5), which(events == 1))
  expect_equal(as.data.frame(found)$time, (found$support - 1) / 10)
  expect_gte(min(coef(found)), 0)
})

test_that("a baseline, a least magnitude and a better kernel are fitted", {
  lifted <- deconvolve(signal + 3, kernel, baseline = "constant")
  expect_equal(lifted$baseline, rep(3, 300), tolerance = 0.01)
  x <- coef(deconvolve(signal, kernel, min.magnitude = 1.2))
  expect_gte(min(abs(x[x != 0])), 1.2)
  rough <- c(0.3, 0.65, 1, 0.75, 0.1)
  refined <- deconvolve(signal, rough, refine.kernel = TRUE)$kernel
  expect_equal(refined / max(refined), kernel, tolerance = 0.05)
  shared <- deconvolve(cbind(signal, rev(signal)), shape = "gaussian", share.kernel = TRUE)
  expect_equal(shared[[1]]$kernel, shared[[2]]$kernel)
})

test_that("peaks come as events, in the units of a data frame's axis", {
  set.seed(1)
  at <- 1:600
  peaks <- 5 * exp(-((at - 150.4) / 7)^2 / 2) + 2 * exp(-((at - 400.7) / 7)^2 / 2)
  frame <- data.frame(signal = 1 + peaks + rnorm(600, sd = 0.01), time = at / 10)
  found <- expect_silent(deconvolve(frame, preset = "peaks"))
  expect_equal(as.data.frame(found)$position, c(150.4, 400.7), tolerance = 1e-3)
  expect_equal(found$events$time, c(15.04, 40.07), tolerance = 1e-3)
  expect_output(print(found), "local optimum")
  joined <- deconvolve(frame$signal + 3 * (at > 300), preset = "peaks", breaks = 300,
                       baseline = "constant", vary = c("width", "tail"))
  expect_equal(diff(joined$baseline[300:301]), 3, tolerance = 0.01)
})
