"""Equilibria face by face: as formulas in the force of infection, counted by regime, and at given values."""
