"""Finding, reading and cleaning data files. Knows no model."""
