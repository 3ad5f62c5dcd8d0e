"""Windows and the constraints that cut them."""
