"""How the secrets of tills, stores and other programs are kept."""

from hashlib import sha256


def hash_secret(secret: str) -> str:
    """Each has 96 random bits or more, so a slow hash would add nothing."""
    return sha256(secret.encode()).hexdigest()
