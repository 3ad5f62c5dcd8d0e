"""Satellite axes, fields of regard, footprints and swaths."""
