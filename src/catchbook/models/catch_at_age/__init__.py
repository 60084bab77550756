"""Statistical catch-at-age, built from parts: recruitment, selectivity and likelihoods."""
