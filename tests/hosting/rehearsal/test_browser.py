import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from listbuilder.hosting.rehearsal import browser
from listbuilder.hosting.rehearsal.journal import Journal


class TellsThePort(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        port = str(self.client_address[1]).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(port)))
        self.end_headers()
        self.wfile.write(port)


@pytest.mark.parametrize(("seconds", "connections"), [(1000, 1), (0, 3)])
def test_a_connection_is_used_again_until_it_is_old(monkeypatch, seconds, connections):
    monkeypatch.setattr(browser, "SECONDS_TO_KEEP_CONNECTIONS", seconds)
    with ThreadingHTTPServer(("127.0.0.1", 0), TellsThePort) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        url, journal = f"http://127.0.0.1:{server.server_port}", Journal(print)
        try:
            with closing(browser.Site(url, [server.server_port], journal)) as site:
                ports = {browser.Browser(site).open(f"{url}/").content for _ in range(3)}
        finally:
            server.shutdown()
    assert len(ports) == connections
    assert journal.counts["unanswered"] == 0
