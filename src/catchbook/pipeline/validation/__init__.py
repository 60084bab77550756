"""Estimators set side by side, on simulated stocks and on real ones."""
