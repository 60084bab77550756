"""What the integrated models report alike."""
