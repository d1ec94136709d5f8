"""Levels: TOML files and their schema."""
