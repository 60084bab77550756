"""From last year's assessment to this one, one kind of change at a time."""
