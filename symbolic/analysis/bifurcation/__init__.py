"""The centre-manifold analysis at R0 = 1: the critical parameter, w and v, a and b, and the direction."""
