"""From tables of lengths to numbers by bin."""
