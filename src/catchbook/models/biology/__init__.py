"""What models share: growth, ogives, stock-recruit curves, indices and result tables."""
