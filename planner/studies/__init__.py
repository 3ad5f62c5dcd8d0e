"""Trade studies: many designs, judged by the same figures."""
