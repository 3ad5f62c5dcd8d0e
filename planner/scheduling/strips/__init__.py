"""Strips over areas: how they are flown, the ground that they cover, and how they are cut."""
