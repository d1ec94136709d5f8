"""The speed targets, each beside its peer. docs/benchmarks.md has the methods."""
