"""Whether what lies in `results/` and `reports/` is what a clean build would give."""
