"""Amplifiers in, stimulators out, and the safety supervisor between them and a person."""
