"""A small SMTP server on the loopback address, with the habits of real ones."""

import email
import threading
from contextlib import contextmanager
from socketserver import StreamRequestHandler, ThreadingTCPServer


class _Session(StreamRequestHandler):
    def say(self, line):
        self.wfile.write(f"{line}\r\n".encode())

    def handle(self):
        server, accepted = self.server, 0
        self.say("220 ready")
        for line in self.rfile:
            command = line.decode().strip()
            verb = command[:4].upper()
            if verb == "QUIT":
                return self.say("221 bye")
            if verb == "MAIL" and (
                accepted >= server.per_connection or len(server.inbox) >= server.quota
            ):
                return self.say("421 too many messages") if server.says_why else None
            if verb == "RCPT" and "unknown" in command:
                self.say(f"550 no such user: {command}")
            elif verb == "DATA":
                self.say("354 go on")
                lines = iter(self.rfile.readline, b".\r\n")
                server.inbox.append(email.message_from_bytes(b"".join(lines)))
                while not server.takes_mail.wait(1):
                    self.say("250-wait")  # so that the sender does not time out
                accepted += 1
                self.say("250 taken")
            else:
                self.say("250 fine")
        return None


@contextmanager
def mail_server():
    """Set `per_connection` or `quota` to make it hang up after so many messages. While
    `takes_mail` is clear, it keeps a sender waiting for the answer to a message."""
    with ThreadingTCPServer(("127.0.0.1", 0), _Session) as server:
        server.inbox, server.per_connection, server.quota, server.says_why = [], 10**6, 10**6, True
        server.takes_mail = threading.Event()
        server.takes_mail.set()
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        try:
            yield server
        finally:
            server.takes_mail.set()
            server.shutdown()
