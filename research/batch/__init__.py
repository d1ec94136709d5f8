"""One analysis over many sessions: in parallel, cached, and undeterred by a bad session."""
