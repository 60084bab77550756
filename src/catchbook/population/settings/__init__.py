"""The settings of those parts. They import nothing numerical."""
