import requests


class Web(requests.Session):
    """A client for a server of the test's own. It keeps no connection, and takes paths too."""

    def __init__(self, url=""):
        super().__init__()
        self.url, self.trust_env = url, False
        self.headers["Connection"] = "close"

    def request(self, method, url, **options):
        whole = self.url + url if url.startswith("/") else url
        return super().request(method, whole, timeout=60, **options)
