"""From a model and its data to an estimate, and nothing after that."""
