"""Lowestoft files, as SAM and XSA read them."""
