"""The equations read as flows: terms, each gain paired with its loss, and what follows from the pairs."""
