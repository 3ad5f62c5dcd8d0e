"""Choosing what to image, and when to send it down."""
