"""Random effects, integrated out by Laplace's approximation. docs/random-effects.md explains it."""
