"""Reading, merging and validating settings. Imports nothing numerical."""
