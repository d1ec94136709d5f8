"""Where samples come from: a live stream, a recording or the simulated patient."""
