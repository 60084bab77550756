"""Figures drawn from result files. Imports neither JAX nor a model."""
