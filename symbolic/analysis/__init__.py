"""One module per analysis. Each takes a `Study` and returns a frozen result that keeps its steps."""
