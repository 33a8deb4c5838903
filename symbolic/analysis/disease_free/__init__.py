"""The disease-free state: open and closed populations, vaccinated classes, logistic growth."""
