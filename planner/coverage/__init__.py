"""Areas over time: swept area, time to cover and maps of merit."""
