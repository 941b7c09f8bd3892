"""Stored results. It knows no result class; `pickling` says how a class becomes storable.

`import pyts_core` loads this file and `old_names`, so neither may import numpy.
"""
