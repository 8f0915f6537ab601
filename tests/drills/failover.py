"""A proxy on loopback that stands for a database server's address, and whose server can vanish."""

import ctypes
import select
import socket
import struct
import threading
from contextlib import suppress

_SO_ATTACH_FILTER = 26
# A packet filter of one instruction: accept nothing.
_DROP_ALL = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))


class Failover:
    def __init__(self, server_port):
        self.server_port, self.lines = server_port, []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *error):
        for each in [self.listener, *(end for line in self.lines for end in line)]:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def happen(self):
        """Linux drops all that comes on the open connections, with no acknowledgement and no reset. New ones work."""
        for client, server in list(self.lines):
            with suppress(OSError):
                client.setsockopt(
                    socket.SOL_SOCKET, _SO_ATTACH_FILTER, struct.pack("HP", 1, ctypes.addressof(_DROP_ALL))
                )
                server.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while True:
                line = self.listener.accept()[0], socket.create_connection(("127.0.0.1", self.server_port))
                self.lines.append(line)
                threading.Thread(target=self._relay, args=line, daemon=True).start()

    def _relay(self, client, server):
        """When the server's end closes, the client is not told."""
        poll, ends = select.poll(), {client.fileno(): (client, server), server.fileno(): (server, client)}
        for number, (source, _) in ends.items():
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            poll.register(number, select.POLLIN)
        with suppress(OSError):
            while True:
                source, target = ends[poll.poll()[0][0]]
                if not (data := source.recv(65536)):
                    break
                target.sendall(data)
            if source is client:
                client.close()
                server.close()
