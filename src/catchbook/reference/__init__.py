"""The settings reference and schema. `python -m catchbook.reference` rewrites them."""
