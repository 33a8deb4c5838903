"""The worker's side: it limits its own memory, dies with its parent, and sends back what a generator yields."""

import ctypes
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable
from typing import IO, Any, NoReturn

from symbolic.budget.transport import Receiver, Sender, read_frame
from symbolic.errors import EpiproofError

MEMORY = 4 << 30  # bytes, beyond what the process holds at the start
_SET_PARENT_DEATH_SIGNAL = 1


def _confine() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, by killing this process
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # FLINT prints before it aborts
    # Algebra makes many objects and few cycles, and what was imported need never be searched for them.
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
    if sys.platform == "linux":
        import resource

        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        with open("/proc/self/statm") as status:
            wanted = int(status.read().split()[0]) * resource.getpagesize() + MEMORY
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or wanted < soft:
            resource.setrlimit(resource.RLIMIT_AS, (wanted, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def serve(pipe: IO[bytes], produce: Callable[..., Iterable[Any]], args: tuple) -> NoReturn:
    try:
        _confine()
        sender = Sender(pipe)
        sender.send(None)  # ready: starting up is not charged to the first task
        try:
            for message in produce(*args):
                sender.send(message)
        except EpiproofError as error:
            sender.send(error)
    except (MemoryError, BrokenPipeError):
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(0)


def _leave_with_parent() -> None:
    os.read(0, 1)  # returns when the parent's end of the pipe closes
    os._exit(0)


def main() -> None:
    """The entry of a fresh interpreter. The parent's main module is never imported, so it needs no guard."""
    produce, args = Receiver().unpack(read_frame(sys.stdin.buffer) or b"")
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    serve(os.fdopen(os.dup(1), "wb"), produce, args)
