"""Small tools that know nothing of satellites."""
