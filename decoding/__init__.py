"""Samples in, decisions out."""

from regrasp.decoding.registry import make_decoder

__all__ = ["make_decoder"]
