"""The regrasp command: one file a subcommand."""
