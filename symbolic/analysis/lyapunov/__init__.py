"""Global stability: the invariant region, and linear and Volterra-type Lyapunov functions."""
