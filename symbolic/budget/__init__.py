"""Running work in another process, under limits of time and memory that also stop C code."""
