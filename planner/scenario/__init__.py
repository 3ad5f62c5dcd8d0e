"""The frozen, validated description of the work, and its file."""
