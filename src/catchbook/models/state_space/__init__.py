"""State-space catch at age, as in SAM (Nielsen and Berg 2014)."""
