"""Find an OpenID Connect provider's addresses."""

import hashlib
import json
import sys
import time
from pathlib import Path
from urllib.request import urlopen

from courses.operations.atomic_files import replacing

_SETTINGS = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
    "OIDC_ISSUER": "issuer",
}
_FRESH_SECONDS = 24 * 3600


def endpoints(issuer: str, folder: Path) -> dict[str, str]:
    """The provider's addresses, by the name of their setting. They are kept in the data folder, so
    the application starts even while the provider is down."""
    saved = folder / f"sign-on-{hashlib.sha256(issuer.encode()).hexdigest()[:8]}.json"
    if saved.exists() and time.time() - saved.stat().st_mtime < _FRESH_SECONDS:
        return json.loads(saved.read_text())
    address = f"{issuer.rstrip('/')}/.well-known/openid-configuration"
    try:
        with urlopen(address, timeout=10) as answer:
            document = json.load(answer)
        found = {setting: document[key] for setting, key in _SETTINGS.items()}
    except (OSError, ValueError, KeyError) as error:
        if not saved.exists():
            sys.exit(f"error: OIDC_ISSUER: {issuer} does not answer as a provider: {error}")
        return json.loads(saved.read_text())
    with replacing(saved) as file:
        file.write(json.dumps(found).encode())
    return found
