"""Population dynamics and likelihoods: the equations that models are made of."""
