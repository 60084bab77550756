"""Judging a finished assessment: its diagnostics, its warnings and its verdict."""
