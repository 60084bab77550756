"""What any of a user's tables means: its headings, years, units and groups."""
