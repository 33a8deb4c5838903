"""The search for certificates: it turns what the analyses found into proofs that the checker can follow.

Nothing here is trusted. A fault can cost a verdict, and cannot cause a wrong one.
"""
