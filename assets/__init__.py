"""Models, shaders, sounds and texts."""
