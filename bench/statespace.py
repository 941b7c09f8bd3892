"""The Kalman smoother beside statsmodels'."""

import numpy as np

import pyts_core as pt
from bench.timing import duration, fastest, markdown

ERROR, LEVEL, SLOPE = 1.0, 0.1, 0.001


def run(skip: set[str]) -> str:
    if "statsmodels" in skip:
        return ""
    from statsmodels.tsa.api import UnobservedComponents

    model = pt.statespace.StateSpace(
        [[1, 1], [0, 1]], [1, 0], state_cov=[LEVEL, SLOPE], observation_cov=ERROR
    )
    y = model.to_process().simulate(1_000_000, seed=0)
    peer = UnobservedComponents(y, "local linear trend", use_exact_diffuse=True)
    peer.update([ERROR, LEVEL, SLOPE])
    # Only what we return too: the states and their covariances, without a results object.
    peer.ssm.set_smoother_output(0, smoother_state=True, smoother_state_cov=True)
    own_seconds, ours = fastest(lambda: model.smooth(y))
    peer_seconds, theirs = fastest(peer.ssm.smooth)
    gap = (np.abs(ours.mean - theirs.smoothed_state.T) / ours.stderr).max()
    heading = ["Task", "pyts_core", "statsmodels", "Ratio", "Largest gap, in standard errors"]
    times = [duration(own_seconds), duration(peer_seconds), f"{peer_seconds / own_seconds:.1f}x"]
    return markdown([heading, ["Smoother, local linear trend, 10^6 points", *times, f"{gap:.0e}"]])
