"""Whether long sessions lose samples, slow down or swell, and what a kill costs."""
