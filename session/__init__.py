"""The closed loop: protocols, scoring and the recording."""
