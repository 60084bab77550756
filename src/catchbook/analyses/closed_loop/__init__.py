"""Management procedures, tried on simulated futures with the estimator in the loop."""
