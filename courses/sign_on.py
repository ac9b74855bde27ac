"""OpenID Connect. It lets in only people who already have an account with the same e-mail."""

from typing import Any

import jwt
from django.db.models import QuerySet
from mozilla_django_oidc.auth import OIDCAuthenticationBackend

from courses.models import User


class SignOnBackend(OIDCAuthenticationBackend):
    def retrieve_matching_jwk(self, token: str) -> Any:
        """A provider with one key need not name it, though the library expects that."""
        if "kid" in jwt.get_unverified_header(token):
            return super().retrieve_matching_jwk(token)
        return jwt.PyJWKClient(self.OIDC_OP_JWKS_ENDPOINT).get_signing_keys()[0]

    def verify_token(self, token: str, **options: Any) -> Any:
        """The library checks the signature and the nonce, but not whom the token is for."""
        claims = super().verify_token(token, **options)
        audience = claims.get("aud")
        ours = self.OIDC_RP_CLIENT_ID in (audience if isinstance(audience, list) else [audience])
        return claims if ours and claims.get("iss") == self.get_settings("OIDC_ISSUER") else None

    def filter_users_by_claims(self, claims: dict[str, Any]) -> QuerySet[User]:
        # Microsoft sends no `email_verified`; there the issuer is the college's own tenant.
        if not claims.get("email") or claims.get("email_verified", True) not in (True, "true"):
            return User.objects.none()
        return User.objects.filter(email__iexact=claims["email"], is_active=True)

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first()
