"""Compiled footprints."""
