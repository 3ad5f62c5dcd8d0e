"""Every propagator behind one interface."""
