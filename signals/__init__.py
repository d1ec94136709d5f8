"""The words that all packages share, and recording files."""
