"""The checker: it accepts a verdict only with a certificate that proves it.

It imports the standard library and python-flint, and nothing else of epiproof. It reads the model and the claim
as written, and each rule makes its own obligations; a certificate supplies witnesses only. Start reading at
`certificates.py`, then `rules/__init__.py`.
"""
