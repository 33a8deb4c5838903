"""Files to models. The ending of the file's name picks the reader."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from symbolic.errors import InputError
from symbolic.model.model import Model
from symbolic.readers.toml import read_toml


def load_model(path: str | PathLike[str]) -> Model:
    """Read a model from a file."""
    try:
        text = Path(path).read_text(encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"cannot read the file: {error.strerror}", "Check the path.", file=str(path)
        ) from None
    try:
        return replace(read_toml(text, Path(path).stem), file=str(path))
    except InputError as error:
        raise error.located(file=str(path)) from None
