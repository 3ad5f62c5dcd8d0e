"""The compiled window search. docs/methods.md says why it cannot lose a pass."""
