"""Results between processes. Expressions arrive as they were built, and what was sent once is not sent again."""

import pickle
from io import BytesIO
from typing import IO, Any

from sympy import Add, Expr, Function, Mul, Pow

from symbolic.results import Scope


def _operation(kind: type[Add | Mul], args: tuple[Expr, ...]) -> Expr:
    return kind._from_args(args, True)


def _unevaluated(kind: type[Expr], args: tuple[Expr, ...]) -> Expr:
    return kind(*args, evaluate=False)


class Sender(pickle.Pickler):
    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe, self._buffer = pipe, BytesIO()
        self._tables: dict[int, tuple[Any, int]] = {}  # chains of names grow after they were first sent
        super().__init__(self._buffer)

    def reducer_override(self, item: Any) -> Any:
        # SymPy's own pickles evaluate every node again, which is slow and undoes a chosen form.
        if type(item) in (Add, Mul):
            return _operation, (type(item), item.args)
        if isinstance(item, Pow | Function):
            return _unevaluated, (type(item), item.args)
        if isinstance(item, Scope):
            self._tables.setdefault(id(item.definitions), (item.definitions, len(item.definitions)))
        return NotImplemented

    def send(self, message: Any) -> None:
        grown = [(table, list(table.items())[sent:]) for table, sent in self._tables.values()]
        self._tables = {id(table): (table, len(table)) for table, _ in grown}
        self._buffer.seek(0)
        self._buffer.truncate()
        self.dump((message, [pair for pair in grown if pair[1]]))
        data = self._buffer.getvalue()
        self._pipe.write(len(data).to_bytes(8) + data)
        self._pipe.flush()


def read_frame(pipe: IO[bytes]) -> bytes | None:
    """The next message, still packed; None once the other side is gone."""
    length = int.from_bytes(pipe.read(8))
    data = pipe.read(length)
    return data if data and len(data) == length else None


class Receiver:
    def __init__(self) -> None:
        self._buffer = BytesIO()
        self._unpickler = pickle.Unpickler(self._buffer)

    def unpack(self, frame: bytes) -> Any:
        self._buffer.seek(0)
        self._buffer.truncate()
        self._buffer.write(frame)
        self._buffer.seek(0)
        message, grown = self._unpickler.load()
        for table, names in grown:
            table.update(names)
        return message
