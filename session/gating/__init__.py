"""Further signs of an attempt, which must agree with the decoder."""
