"""Every regression term, behind one interface."""
