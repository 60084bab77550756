"""Optimisation and uncertainty for any differentiable objective. Knows no model."""
