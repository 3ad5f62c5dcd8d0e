"""Orbits from other people's files and from CelesTrak."""
