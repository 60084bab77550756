"""Growth, ogives, stock-recruit curves and indices, for models to combine."""
