"""The tables under the map."""
