"""The next-generation method: F and V, the reduced matrix, its Perron roots, and conditions A1 to A5."""
