"""Measuring how long a display takes to show a frame, with a photodiode on the game's patch."""
