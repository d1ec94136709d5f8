"""Builds the skinned arm. From the repository's root: `python -m scripts.arm`."""
