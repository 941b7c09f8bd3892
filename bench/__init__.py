"""Speed and memory targets. `python -m bench` runs the peers beside pyts_core."""
