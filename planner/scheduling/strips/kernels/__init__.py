"""The compiled part of the strips."""
