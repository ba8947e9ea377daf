# The R baseline of cells.py: prints the CPU seconds of one run, written as a plain loop.
# It times the resampling alone, and leaves out the intervals and tests that our time includes.
# Usage: Rscript cells.R manova B m n1 n2 ...  |  Rscript cells.R wls B p n

arguments <- commandArgs(trailingOnly = TRUE)
numbers <- as.integer(arguments[-1])
resamples <- numbers[1]
width <- numbers[2]
sizes <- numbers[-(1:2)]

manova_run <- function() {
  groups <- lapply(sizes, function(n) matrix(rnorm(n * width), n))
  last <- length(groups)
  contrasts <- matrix(0, resamples, width * (last - 1))
  for (b in seq_len(resamples)) {
    means <- sapply(groups, function(y) colMeans(y[sample.int(nrow(y), replace = TRUE), ]))
    contrasts[b, ] <- means[, -last] - means[, last]
  }
  contrasts
}

wls_run <- function() {
  n <- sizes[1]
  x <- matrix(rnorm(n * (width - 1)), n)
  y <- 1 + x[, 1] + exp(rowMeans(log(abs(x)))) * rnorm(n)
  residuals <- lsfit(x, y)$residuals
  fitted <- y - residuals
  inflation <- sqrt(n / (n - width))
  spread <- inflation * ave(residuals, ceiling(7 * rank(fitted) / n), FUN = sd)
  coefficients <- array(0, c(resamples, width, 3))
  for (b in seq_len(resamples)) {
    cases <- sample.int(n, replace = TRUE)
    signs <- sample(c(-1, 1), n, replace = TRUE)
    coefficients[b, , 1] <- lsfit(x[cases, ], y[cases])$coefficients
    coefficients[b, , 2] <- lsfit(x, fitted + inflation * signs * residuals)$coefficients
    coefficients[b, , 3] <- lsfit(x, fitted + rnorm(n, sd = spread))$coefficients
  }
  coefficients
}

run <- switch(arguments[1], manova = manova_run, wls = wls_run)

source("timing.R")
print_seconds(run)
