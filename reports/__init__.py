"""All that leaves the program: text, JSON, LaTeX, HTML, figures, exported code and the command."""
