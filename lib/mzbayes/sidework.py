"""Work on a second core, for Python code that threads cannot run side by side."""

import os
import pickle
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, NoReturn, TypeVar, cast

from mzbayes.settings.common import thread_count

T = TypeVar("T")


@contextmanager
def aside(job: Callable[[], T], threads: int | None) -> Iterator[Callable[[], T]]:
    """Run the job in a copy of this process while the block runs, and give the function that waits for it.

    Only its result or error comes back. With one thread, or where a copy is not safe, that function runs it.
    """
    if thread_count(threads) < 2 or sys.platform != "linux" or threading.active_count() > 1:
        yield job
        return
    reader, writer = (os.fdopen(end, mode) for end, mode in zip(os.pipe(), ("rb", "wb"), strict=True))
    with reader, writer, warnings.catch_warnings():
        # The only other threads are those of BLAS and Arrow, which prepare for a fork themselves.
        warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
        try:
            child = os.fork()
        except OSError:
            yield job
            return
        if not child:
            reader.close()
            _serve(job, cast(BinaryIO, writer))
        writer.close()

        def result() -> T:
            try:
                failed, outcome = pickle.load(reader)
            except (EOFError, pickle.UnpicklingError):
                raise OSError(
                    "A second process was ended, perhaps for lack of memory; try --threads 1"
                ) from None
            if failed:
                raise outcome
            return cast(T, outcome)

        try:
            yield result
        finally:
            # A caller that ignores SIGCHLD leaves no child to wait for.
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


def _serve(job: Callable[[], object], writer: BinaryIO) -> NoReturn:
    """It never returns, so that none of the parent's cleaning up runs twice."""
    try:
        try:
            outcome = False, job()
        except Exception as error:
            error.add_note(traceback.format_exc())
            outcome = True, error
        writer.write(pickle.dumps(outcome))
        writer.flush()
    finally:
        os._exit(0)
