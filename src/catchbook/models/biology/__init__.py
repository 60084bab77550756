"""Growth, ogives and stock-recruit curves, for models to combine."""
