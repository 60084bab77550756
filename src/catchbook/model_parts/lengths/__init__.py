"""What the models that follow ages through sampled lengths have in common."""
