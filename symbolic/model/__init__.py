"""The model as a frozen value, and the checks that stand between input and that value."""
