"""Advice as ICES gives it, against absolute reference points."""
