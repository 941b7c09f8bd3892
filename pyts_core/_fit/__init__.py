"""`ArimaFit`, and what it offers: residuals, forecasts, updating, interpolation and a summary."""
