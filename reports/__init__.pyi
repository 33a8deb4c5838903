from .document.folder import write_report as write_report
from .export.code import to_code as to_code
from .export.sbml_file import to_sbml as to_sbml
from .export.toml_file import to_toml as to_toml
from .figures.plots import plot_diagram as plot_diagram
from .figures.plots import plot_indices as plot_indices
from .figures.plots import plot_profile as plot_profile
from .figures.plots import plot_trajectories as plot_trajectories
