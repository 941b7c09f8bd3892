"""Release 0.1.0 wrote the files of format 1 with this. `make_answered` records later ones."""

import json
import pickle
from pathlib import Path

import pyts_core as pt

assert pt.__version__ == "0.1.0", "a later release would overwrite the released files"

y = pt.datasets.airline(as_series=True).to_timestamp()
y.iloc[[4, 100]] = None
lead = pt.datasets.sales_indicator()
effects = [pt.Step("1955-01", decay=True), pt.Transfer(lead[:144], delay=1, name="lead")]
effects += [pt.seasonality.Fourier(7.3, 2), pt.seasonality.Dummies(5)]
options = {"effects": effects, "boxcox": 0, "fixed": {"decaying_step_1955-01-01_delta1": 0.5}}
fit = pt.arima(y, (0, 1, 1), (0, 1, 1, 12), history=True, **options)
fits = {"full": fit, "compact": fit.compact(), "searched": pt.auto_arima(pt.datasets.nile())}
future = {"full": lead[144:], "compact": lead[144:], "searched": None}
upper = {name: list(each.forecast(6, future[name]).upper[95]) for name, each in fits.items()}

stem = Path(__file__).with_name(f"format-{fit.to_dict()['format']}")
stored = {"fits": {name: each.to_dict() for name, each in fits.items()}, "upper": upper}
stem.with_suffix(".json").write_text(json.dumps(stored, allow_nan=False) + "\n")
others = {"process": fit.process, "forecast": fits["searched"].forecast(6)}
stem.with_suffix(".pickle").write_bytes(pickle.dumps(fits | others, protocol=4))

both = y.to_frame("passengers").assign(lead=lead[:144])
vector = pt.varma(both, (1, 1, 0), (0, [1, 0], 0, 12), zeros=["ar1[lead,passengers]"])
stem = Path(__file__).with_name(f"varma-format-{vector.to_dict()['format']}")
stored = {"fit": vector.to_dict(), "upper": vector.forecast(3).upper[95].to_numpy().tolist()}
stem.with_suffix(".json").write_text(json.dumps(stored, allow_nan=False) + "\n")
stem.with_suffix(".pickle").write_bytes(pickle.dumps(vector, protocol=4))
