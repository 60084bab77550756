"""ASAP3's input file."""
