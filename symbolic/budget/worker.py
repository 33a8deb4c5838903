"""The parent's side: start a generator in another process, wait for each item, and kill it when time is up."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from symbolic.budget.child import serve
from symbolic.budget.transport import Receiver, Sender, read_frame
from symbolic.errors import EpiproofError, InputError, Unavailable

T = TypeVar("T")
FAULT = "epiproof failed here, which is a fault of its own"
_START = "import sys; sys.path[:] = sys.argv[1:]; from symbolic.budget.child import main; main()"
_TO_START = 120.0
_WAKE = 0.2  # on Windows a wait does not hear Ctrl-C


class BudgetSpent(Unavailable):
    """The work was stopped at its limit of time or memory."""


def checked_timeout(seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:
        cause = f"a budget of {seconds:g} s leaves no time"
        raise InputError(cause, "Give a positive number of seconds.", key=("timeout",))
    return seconds


def attempt(compute: Callable[..., T], *args: Any) -> T | Unavailable:
    """The result, or why there is none. A fault in one task must not cost the user the others."""
    try:
        return compute(*args)
    except Unavailable as error:
        return Unavailable(str(error))
    except (EpiproofError, MemoryError):
        raise
    except Exception as error:
        if os.environ.get("EPIPROOF_DEBUG"):
            raise
        return Unavailable(f"{FAULT} ({type(error).__name__}: {error})")


def _can_fork() -> bool:
    """Forking saves the imports, but is safe only on Linux and without other threads, so not in Jupyter."""
    chosen = multiprocessing.get_start_method(allow_none=True)
    return sys.platform == "linux" and threading.active_count() == 1 and chosen in (None, "fork")


class Worker:
    """Use it in a `with` block, which leaves no process behind. `produce` is a function of a module."""

    def __init__(self, produce: Callable[..., Iterable[Any]], *args: Any) -> None:
        self._produce, self._args = produce, args
        self._frames: SimpleQueue[bytes | None] = SimpleQueue()
        self._receiver = Receiver()

    def __enter__(self) -> "Worker":
        with ExitStack() as stack:
            pipe = self._fork(stack) if _can_fork() else self._spawn(stack)
            self._reader = threading.Thread(target=self._listen, args=(pipe,), daemon=True)
            self._reader.start()
            try:
                self.next(_TO_START)
            except BudgetSpent:
                raise EpiproofError(
                    "the worker process did not start; timeout=None works without one"
                ) from None
            self._stop = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.close()
        self._reader.join()

    def _fork(self, stack: ExitStack) -> IO[bytes]:
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            os.close(reading)
            serve(os.fdopen(writing, "wb"), self._produce, self._args)

        @stack.callback
        def stop() -> None:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)

        os.close(writing)
        return os.fdopen(reading, "rb")

    def _spawn(self, stack: ExitStack) -> IO[bytes]:
        command = [sys.executable, "-c", _START, *sys.path]
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        assert child.stdin and child.stdout
        for step in (child.stdin.close, child.wait, child.kill):
            stack.callback(step)
        Sender(child.stdin).send((self._produce, self._args))
        return child.stdout

    def _listen(self, pipe: IO[bytes]) -> None:
        with pipe:
            while (frame := read_frame(pipe)) is not None:
                self._frames.put(frame)
        self._frames.put(None)

    def next(self, seconds: float) -> Any:
        """The next item. After `BudgetSpent` this worker is of no more use."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            with suppress(Empty):
                if (frame := self._frames.get(timeout=min(left, _WAKE))) is None:
                    raise BudgetSpent("the worker process ended early, most likely at its memory limit")
                message = self._receiver.unpack(frame)
                if isinstance(message, InputError):
                    raise message
                return message
        raise BudgetSpent(f"the time budget of {seconds:g} s was spent")
