"""One download, which is tried again while the server is busy."""

import warnings

import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import InvalidHeader

from filo2x.errors import SolverWarning

_TIMEOUT_SECONDS = 30
_RETRIES = 5
_BACKOFF_SECONDS = 2.0
_LONGEST_WAIT_SECONDS = 300
_BUSY = (429, 500, 502, 503, 504)


class DownloadError(Exception):
    """Its text is the cause, and then what to do."""


class _AnnouncedRetry(Retry):
    """A long wait in silence would look like a program that hangs."""

    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        try:
            return super().get_retry_after(response)
        except InvalidHeader:
            return None

    def sleep(self, response: BaseHTTPResponse | None = None) -> None:
        if response is not None:
            seconds = self.get_retry_after(response) or self.get_backoff_time()
            if seconds > _LONGEST_WAIT_SECONDS:
                raise DownloadError(f"the server is busy. Try again in {seconds / 60:.0f} minutes")
            if seconds:
                message = f"the server of the instances is busy; trying again in {seconds:.0f} s"
                warnings.warn(message, SolverWarning, stacklevel=1)
        super().sleep(response)


def download(address: str) -> bytes:
    retry = _AnnouncedRetry(
        total=_RETRIES,
        connect=0,  # someone who is offline should hear so at once
        read=1,
        status_forcelist=_BUSY,
        backoff_factor=_BACKOFF_SECONDS,
        raise_on_status=False,
    )
    with requests.Session() as session:
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=retry))
        try:
            response = session.get(address, timeout=_TIMEOUT_SECONDS)
        except requests.RequestException:
            raise DownloadError("the server cannot be reached. Try again when online") from None
    if not response.ok:
        advice = "Try again later" if response.status_code in _BUSY else "Check the address"
        raise DownloadError(f"the server answers {response.status_code}. {advice}")
    content: bytes = response.content
    return content
