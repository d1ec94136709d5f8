"""The parts of the loop's benchmark: both ends of a session, the sessions, and the delays."""
