# The forecast package's auto.arima, with its defaults, on each line of the standard input.
#
# A line in:  period, horizon, the values.
# A line out: p, d, q, P, D, Q, constant, loglik, aicc, the forecasts, their lower and upper 95% limits.

suppressMessages(library(forecast))

input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  numbers <- scan(text = line, quiet = TRUE)
  fit <- auto.arima(ts(numbers[-(1:2)], frequency = numbers[1]))
  ahead <- forecast(fit, h = numbers[2], level = 95)
  orders <- fit$arma[c(1, 6, 2, 3, 7, 4)]
  constant <- any(c("intercept", "drift") %in% names(coef(fit)))
  answer <- c(orders, constant, fit$loglik, fit$aicc, ahead$mean, ahead$lower, ahead$upper)
  cat(sprintf("%.17g", answer), "\n")
  flush(stdout())
}
