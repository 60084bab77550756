"""The files of a Stock Synthesis 3.30 assessment."""
