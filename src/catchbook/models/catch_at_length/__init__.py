"""An integrated model of landings, sampled lengths and any indices."""
