"""The files of a Stock Synthesis assessment, as they stand."""
