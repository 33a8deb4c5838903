"""The mathematics: models, their readers, exact algebra, analyses and numerics."""
