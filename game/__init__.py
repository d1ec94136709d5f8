"""Draws and sounds what it is told; decides nothing."""
