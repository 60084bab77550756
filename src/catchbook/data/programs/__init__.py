"""The files of other assessment programs. Stock Synthesis has a folder of its own."""
