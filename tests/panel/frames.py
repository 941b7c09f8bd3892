"""Small long frames."""

import numpy as np
import pandas as pd

#: A random walk forecasts its last value, and can be fitted to very few.
WALK = {"order": (0, 1, 0)}


def frame_of(times_by_id):
    """Return a frame with these times for each id, in shuffled rows."""
    random = np.random.default_rng(0)
    parts = [
        pd.DataFrame({"unique_id": [key] * len(times), "ds": times, "y": random.random(len(times))})
        for key, times in times_by_id.items()
    ]
    return pd.concat(parts, ignore_index=True).sample(frac=1, random_state=0)


def times_of(frame, key):
    return list(frame.loc[frame["unique_id"] == key, "ds"])
