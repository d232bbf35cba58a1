"""Workers of a Dask cluster."""

import pickle
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from fertreport.errors import InputError
from fertreport.version import __version__

Result = TypeVar("Result")

CONNECT_SECONDS = 10


class DaskBackend:
    """An existing cluster, whose workers need the same fertreport. Its nannies look after memory."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError("--scheduler", "Dask is not installed.", "Install the extra [dask].") from error
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            cure = "Check the address, and that the scheduler is running."
            raise InputError(f"--scheduler {address}", f"no connection: {error}.", cure) from error
        try:
            self._client.wait_for_workers(1, timeout=10 * CONNECT_SECONDS)
            versions = set(self._client.run(_installed_version).values())
        except (TimeoutError, ImportError):
            versions = set()
        if versions != {__version__}:
            self._client.close()
            cause = f"the cluster has no workers, or not all have fertreport {__version__}."
            raise InputError(f"--scheduler {address}", cause, "Install the same version on every worker.")
        self._executor = self._client.get_executor(pure=False)

    def submit(
        self, function: Callable[..., Result], *arguments: Any, heavy: bool, urgent: bool = False
    ) -> Future[Result]:
        """Dask's executor takes no priority, so an `urgent` task waits its turn."""
        # Pickled first, so that Dask does not take apart the lists and dataclasses among the arguments.
        return self._executor.submit(_unpickled_call, pickle.dumps((function, arguments)))

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()


def _installed_version() -> str:
    return __version__


def _unpickled_call(call: bytes) -> Any:
    function, arguments = pickle.loads(call)
    return function(*arguments)
