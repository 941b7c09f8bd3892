"""The times of a series, however they are written. pandas is imported only when they are read."""
