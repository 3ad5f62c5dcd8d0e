"""Dialogs. None blocks the window, and each does its reading off the GUI thread."""
