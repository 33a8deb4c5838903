"""SBML, through libSBML. What depends on time is taken at time 0, and listed in `Model.time_dependence`."""

from symbolic.model.model import Model
from symbolic.readers.sbml.document import read_document


def read_sbml(text: str, name: str = "Model") -> Model:
    document = read_document(text)
    from symbolic.readers.sbml.tables import model_of  # needs libSBML, which may be absent

    return model_of(document.getModel(), name)
