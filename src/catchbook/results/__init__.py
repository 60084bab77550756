"""Stored results: how they are named, written and read."""
