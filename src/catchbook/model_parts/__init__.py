"""What several models share besides their equations: checks of data, and tables of results."""
