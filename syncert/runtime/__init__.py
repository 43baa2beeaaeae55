"""Processes, the time limit, and writing files."""
