# Writes arima.json: Rscript tests/reference/arima.R, from the root, with R's forecast and jsonlite.
# A large kappa brings R close to the exact diffuse start.
library(forecast)
read <- function(name) scan(file.path("pyts_core/datasets", paste0(name, ".txt")), quiet = TRUE)
tight <- list(reltol = 1e-14, maxit = 1000)
report <- function(fit, h = 0, ...) {
  out <- list(params = unname(coef(fit)), stderr = unname(sqrt(diag(fit$var.coef))),
              loglik = fit$loglik, sigma2 = fit$sigma2, aic = fit$aic, aicc = fit$aicc, bic = fit$bic)
  if (h > 0) {
    f <- forecast(fit, h = h, level = 95, ...)
    out <- c(out, list(median = c(f$mean), lower = c(f$lower), upper = c(f$upper)))
  }
  out
}
air <- ts(read("airline"), frequency = 12)
nile <- read("nile"); spots <- read("sunspots"); sales <- read("sales"); lead <- read("sales_indicator")
holes <- replace(spots, c(1, 50, 51, 200, 309), NA)
air_holes <- replace(air, c(5, 40, 41, 100), NA)
results <- list(
  nile = report(Arima(nile, c(1, 0, 1), optim.control = tight), 5),
  sunspots = report(Arima(spots, c(2, 0, 1), lambda = NULL, optim.control = tight), 5),
  sunspots_gaps = report(Arima(holes, c(2, 0, 0), optim.control = tight), 5),
  sales_drift = report(Arima(sales, c(1, 1, 1), include.drift = TRUE, optim.control = tight,
                             kappa = 1e8), 5),
  sales_lead = report(Arima(sales[4:150], c(0, 1, 1), xreg = lead[1:147], optim.control = tight,
                            kappa = 1e8), 3, xreg = lead[148:150]),
  airline_root = report(Arima(air, c(1, 0, 0), c(0, 1, 1), include.drift = TRUE, lambda = 0.5,
                              optim.control = tight, kappa = 1e8), 5),
  airline_gaps = report(Arima(air_holes, c(0, 1, 1), c(0, 1, 1), lambda = 0,
                              optim.control = tight, kappa = 1e8), 5),
  airline_css = report(arima(log(air), c(1, 1, 0), c(0, 1, 1), method = "CSS", optim.control = tight)),
  nile_css = report(arima(nile, c(1, 0, 1), method = "CSS", optim.control = tight))
)
jsonlite::write_json(results, "tests/reference/arima.json", digits = 10, auto_unbox = TRUE, pretty = TRUE)
