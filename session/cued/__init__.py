"""Trials with a cue and a choice among classes, and the models that decide them."""
