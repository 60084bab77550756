"""A Stock Synthesis assessment as each model's settings. The modules `to_<model>` lead."""
