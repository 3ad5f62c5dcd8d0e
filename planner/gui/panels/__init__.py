"""The editors at the left of the window."""
