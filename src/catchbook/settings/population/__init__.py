"""The settings of life history, recruitment, selectivity, indices and compositions."""
