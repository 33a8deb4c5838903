"""Writing files whole or not at all."""

import os
import secrets
from pathlib import Path

from symbolic.errors import InputError


def write_file(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, so that a failure or Ctrl-C leaves the old file as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            path.write_bytes(data)  # a pipe or a device cannot be replaced
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
        try:
            draft.write_bytes(data)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = f"cannot write the file: {error.strerror}"
        raise InputError(cause, "Choose another place, or check its permissions.", file=str(path)) from None
