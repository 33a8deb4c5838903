"""Reports: results become one document (`build`), which templates turn into LaTeX and HTML (`render`)."""
