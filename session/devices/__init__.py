"""A session's devices: what each is ordered to do, and what it reports."""
