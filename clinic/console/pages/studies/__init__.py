"""Controlled studies: the researcher's pages, and a patient's part in one."""
