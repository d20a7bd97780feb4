"""The Dask cluster that `--scheduler` names."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, TrisightError, TrisightWarning

_CONNECT_S = 10
_CURE = "; a run with -o OUT can be continued with --resume"


@contextmanager
def connected(address: str, can_resume: bool) -> Iterator[Any]:
    """An Executor for the scheduler at `address`. The cluster's faults become plain errors."""
    # Dask logs, with tracebacks, the same faults that it raises.
    logging.disable()
    try:
        yield from _executor(address, _CURE * can_resume)
    finally:
        logging.disable(logging.NOTSET)


def _executor(address: str, cure: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'trisight[dask]'") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({error}); give the address that "
            "`dask scheduler` printed"
        ) from None
    try:
        if not client.nthreads():
            notice = f"{address} has no workers yet; waiting for `dask worker {address}`"
            warnings.warn(notice, TrisightWarning, stacklevel=1)
        yield client.get_executor(pure=False)
    except Exception as error:
        if isinstance(error, CancelledError) or client.status != "running":
            raise TrisightError(f"the connection to {address} was lost{cure}") from None
        if isinstance(error, distributed.KilledWorker | ImportError | RuntimeError):
            raise TrisightError(
                f"the cluster at {address} could not finish ({error}); see that the scheduler and "
                f"every worker have this version of trisight{cure}"
            ) from None
        raise
    finally:
        client.close(timeout=_CONNECT_S)
