"""An OpenID Connect provider on the loopback address, whose every answer the test decides."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import jwt
import requests
from cryptography.hazmat.primitives.asymmetric import rsa


class _Endpoints(BaseHTTPRequestHandler):
    def do_GET(self):
        status, answer = self.server.answers[self.path]
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    do_POST = do_GET

    def log_message(self, *line):
        pass


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Endpoints)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.key = rsa.generate_private_key(65537, 2048)
        public = jwt.algorithms.RSAAlgorithm.to_jwk(self.key.public_key(), as_dict=True)
        names = "authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri"
        addresses = {name: f"{self.issuer}/{name}" for name in names}
        self.answers = {
            "/.well-known/openid-configuration": (200, {"issuer": self.issuer, **addresses}),
            "/jwks_uri": (200, {"keys": [public | {"kid": "1", "alg": "RS256"}]}),
        }
        self.environment = {
            "OIDC_ISSUER": self.issuer,
            "OIDC_CLIENT_ID": "id",
            "OIDC_CLIENT_SECRET": "secret",
        }

    def sign_on(self, app, sub, email, token=None, userinfo=None, token_status=200, key=None):
        """The page that the person ends on. `token` adds claims; `userinfo` replaces its own."""
        browser = requests.Session()
        browser.trust_env = False
        sent = browser.get(f"{app.url}/oidc/authenticate/", allow_redirects=False, timeout=60)
        asked = {k: v for k, (v,) in parse_qs(urlsplit(sent.headers["Location"]).query).items()}
        now = int(time.time())
        claims = {"iss": self.issuer, "aud": "id", "sub": sub, "iat": now, "exp": now + 600}
        claims |= {"nonce": asked["nonce"], **(token or {})}
        signed = jwt.encode(claims, key or self.key, "RS256", {"kid": "1"})
        self.answers["/token_endpoint"] = token_status, {"id_token": signed, "access_token": "a"}
        self.answers["/userinfo_endpoint"] = 200, userinfo or {"sub": sub, "email": email}
        back = {"code": "c", "state": asked["state"]}
        page = browser.get(f"{app.url}/oidc/callback/", params=back, timeout=60)
        assert page.status_code == 200
        return page.text


@contextmanager
def running_provider():
    with Provider() as provider:
        threading.Thread(target=provider.serve_forever, args=[0.05]).start()
        try:
            yield provider
        finally:
            provider.shutdown()
