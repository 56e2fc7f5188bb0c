# Writes tests/expected/r_packages.json. Run it from the repository's root, after distributions.py.

samples <- jsonlite::fromJSON("tests/expected/samples.json")
pair <- function(test) unname(c(test$statistic, test$p.value))

tests <- function(values) {
  first <- seq_len(length(values) %/% 2)
  results <- list(
    equal_variance = pair(var.test(values[-first], values[first])),
    anderson_darling = pair(nortest::ad.test(values)),
    lilliefors = pair(nortest::lillie.test(values))
  )
  if (length(values) >= 40) results$chi_square <- pair(nortest::pearson.test(values, n.classes = 8))
  results
}

hyperbolic_likelihood <- function(values) {
  at <- fBasics::hypFit(values, doplot = FALSE, trace = FALSE)@fit$estimate
  sum(log(fBasics::dhyp(values, at[[1]], at[[2]], at[[3]], at[[4]])))
}

returns <- samples$clustered
garch <- fGarch::garchFit(~ garch(1, 1), data = returns, cond.dist = "std", trace = FALSE)
# Further out, stabledist drifts from the tail series in the fifth digit.
places <- c(-30, -13, -11, 0.5, 11, 13, 30)

jsonlite::write_json(
  list(
    tests = lapply(samples, tests),
    garch = list(log_likelihood = -unname(garch@fit$llh), variances = garch@h.t[c(1, 2, 1000)]),
    hyperbolic = hyperbolic_likelihood(returns),
    pareto = -evd::fpot(returns, 1)$deviance / 2,
    stable = cbind(places, stabledist::dstable(places, 1.5, 0.4, pm = 1, tol = 1e-13))
  ),
  "tests/expected/r_packages.json",
  auto_unbox = TRUE, digits = NA
)
