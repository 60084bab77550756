"""Other programs' assessments, turned into settings and tidy tables."""
