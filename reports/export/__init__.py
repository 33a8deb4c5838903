"""Models and results written out for other programs."""
