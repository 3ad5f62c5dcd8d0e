"""The clock's controls, the timeline and the plot of one pass."""
