"""Sizing a sensor and choosing an orbit: closed forms, and what to check them by."""
