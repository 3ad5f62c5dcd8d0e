"""The daily round: marking what was flown, and rolling a scenario forward."""
