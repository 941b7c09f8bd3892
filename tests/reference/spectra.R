# Writes spectra.json: Rscript tests/reference/spectra.R, from the root, with jsonlite.
read <- function(name) scan(file.path("pyts_core/datasets", paste0(name, ".txt")), quiet = TRUE)
pgram <- function(y, ...) spec.pgram(y, ..., fast = FALSE, demean = TRUE, plot = FALSE)
keep <- function(found) list(density = c(found$spec), df = found$df)
nile <- read("nile")
pair <- pgram(cbind(diff(read("sales_indicator")), diff(read("sales"))), spans = c(5, 3), taper = 0)
fit <- spec.ar(read("sunspots"), n.freq = 51, plot = FALSE)
results <- list(
  raw = keep(pgram(nile, taper = 0, detrend = FALSE)),
  detrended = keep(pgram(nile, taper = 0)),
  tapered = keep(pgram(nile, taper = 0.1, spans = 7)),
  modified = keep(pgram(nile, taper = 0, spans = c(3, 7))),
  daniell = keep(pgram(nile, kernel = kernel("daniell", 4), taper = 0)),
  coherence = c(pair$coh), phase = c(pair$phase),
  ar = list(density = c(fit$spec), method = fit$method))
jsonlite::write_json(results, "tests/reference/spectra.json", digits = 12, auto_unbox = TRUE)
