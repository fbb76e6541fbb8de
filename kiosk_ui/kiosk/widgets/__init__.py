"""The parts that screens are made of, drawn to scale."""
