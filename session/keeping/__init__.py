"""What a session writes down and passes on, beside its signal."""
