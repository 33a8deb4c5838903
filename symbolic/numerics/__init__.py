"""Numbers from formulas: compiled functions, simulation, continuation and sampling."""
