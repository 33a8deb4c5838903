"""Claims about a model, how each kind is checked, and the bundled papers."""
