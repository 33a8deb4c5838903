"""The published results that derivations rest on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reference:
    authors: str
    year: int
    title: str
    where: str


REFERENCES = {
    "next-generation": Reference(
        "van den Driessche and Watmough",
        2002,
        "Reproduction numbers and sub-threshold endemic equilibria for compartmental models of disease "
        "transmission",
        "Mathematical Biosciences 180, 29-48",
    ),
    "reduced-matrix": Reference(
        "Diekmann, Heesterbeek and Roberts",
        2010,
        "The construction of next-generation matrices for compartmental epidemic models",
        "Journal of the Royal Society Interface 7, 873-885",
    ),
    "centre-manifold": Reference(
        "Castillo-Chavez and Song",
        2004,
        "Dynamical models of tuberculosis and their applications",
        "Mathematical Biosciences and Engineering 1, 361-404",
    ),
    "two-conditions": Reference(
        "Castillo-Chavez, Feng and Huang",
        2002,
        "On the computation of R0 and its role on global stability",
        "IMA Volumes in Mathematics and its Applications 125, 229-250",
    ),
    "perron-lyapunov": Reference(
        "Shuai and van den Driessche",
        2013,
        "Global stability of infectious disease models using Lyapunov functions",
        "SIAM Journal on Applied Mathematics 73, 1513-1532",
    ),
    "invariance": Reference("LaSalle", 1976, "The Stability of Dynamical Systems", "SIAM, Philadelphia"),
}
