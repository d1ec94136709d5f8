"""Stimulators emulated byte by byte. They share no code with the drivers that they check."""
