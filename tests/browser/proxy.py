"""The hardest proxy to notice: on the server's own computer, and adding no header."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


def _pass_on(source, target):
    with suppress(OSError):
        while data := source.recv(65536):
            target.sendall(data)
        target.shutdown(socket.SHUT_WR)


@contextmanager
def proxy_to(server):
    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("localhost", urlsplit(server.url).port)) as behind:
                threading.Thread(target=_pass_on, args=(self.request, behind), daemon=True).start()
                _pass_on(behind, self.request)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"http://localhost:{proxy.server_address[1]}"
        finally:
            proxy.shutdown()
