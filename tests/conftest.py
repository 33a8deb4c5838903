import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["EPIPROOF_DEBUG"] = "1"  # a fault must fail its test, not turn into "undecided"

pytest_plugins = ["pytester"]
