"""The files that let anyone, and any CI, rebuild a user's project with the very same software."""
