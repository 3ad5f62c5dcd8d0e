"""Targets from other people's files."""
