"""The parts that models are made of. None knows a model."""
