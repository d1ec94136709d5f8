"""The checks of `regrasp doctor`. Each runs in a process of its own: drivers crash, and hang."""
