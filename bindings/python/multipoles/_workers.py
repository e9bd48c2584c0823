"""Worker processes keep the back ends that they were started with."""

from __future__ import annotations

import gc
import multiprocessing
import sys
import warnings
from typing import Any


def bring_up_to_date() -> None:
    """Has joblib replace its idle workers, and warns of any others."""
    # A manager's process only holds shared objects.
    workers = {child.pid for child in multiprocessing.active_children() if "Manager" not in child.name}
    joblib: Any = sys.modules.get("joblib")
    if workers and joblib and not _is_in_a_block(joblib):
        # It reuses its workers only for the arguments that they were started with.
        joblib.executor._executor_args = {}
        executor = joblib.externals.loky.reusable_executor._executor
        if isinstance(executor, joblib.executor.MemmappingExecutor):
            workers -= set(executor._processes or ())
    if workers:
        warnings.warn(
            f"{len(workers)} worker processes are already running, and will go on with the magnifications "
            "that they had. Call enable() or disable() before you start a pool.",
            RuntimeWarning,
            stacklevel=5,
        )


def _is_in_a_block(joblib: Any) -> bool:
    """`with Parallel() as pool` holds on to its workers."""
    return any(issubclass(type(each), joblib.Parallel) and each._managed_backend for each in gc.get_objects())
