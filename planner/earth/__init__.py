"""Time, frames, the ellipsoid and the Sun."""
