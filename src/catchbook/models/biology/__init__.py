"""Growth, ogives, stock-recruit curves, indices and result tables, for models to combine."""
