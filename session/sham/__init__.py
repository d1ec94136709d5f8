"""Controlled studies: feedback that follows a real session's timing, and a blind operator."""
