"""Speed, memory and accuracy. `python -m bench` runs the peers beside pyts_core."""
