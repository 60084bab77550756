"""Catchbook: from fisheries data to stock assessment documents."""
