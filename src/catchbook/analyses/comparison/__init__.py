"""How two builds of an assessment differ, from their result files alone."""
