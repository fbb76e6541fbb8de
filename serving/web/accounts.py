"""Accounts and their passwords. There is no default one."""

import hashlib
import hmac
import re
import secrets
import threading
import unicodedata
from collections.abc import Collection

from promo.errors import InputError, NotFoundError
from serving.web.storage import Account, Storage
from serving.web.words import PageError

MIN_PASSWORD_LENGTH = 10
MAX_PASSWORD_LENGTH = 200
MIN_DIFFERENT_CHARACTERS = 5
# Of OWASP's equal settings for scrypt, one that needs only 16 MB.
SCRYPT_COST = (2**14, 8, 5)

_one_at_a_time = threading.Lock()


def fold_login(login: str) -> str:
    return unicodedata.normalize("NFKC", login).strip().casefold()


def new_password() -> str:
    """Easy to read aloud and to type on a phone: 79 bits, with no look-alike characters."""
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(4)) for _ in range(4))


def _scrypt(password: str, salt: bytes, n: int, r: int, p: int) -> str:
    text = unicodedata.normalize("NFKC", password).encode(errors="replace")
    with _one_at_a_time:
        return hashlib.scrypt(text, salt=salt, n=n, r=r, p=p, dklen=32).hex()


def hash_password(password: str) -> str:
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        raise PageError(
            f"В пароле должно быть от {MIN_PASSWORD_LENGTH} до {MAX_PASSWORD_LENGTH} знаков.",
            f"A password has {MIN_PASSWORD_LENGTH} to {MAX_PASSWORD_LENGTH} characters.",
        )
    if len(set(password)) < MIN_DIFFERENT_CHARACTERS or password.isdecimal():
        raise PageError(
            "Такой пароль легко угадать: добавьте разных букв.",
            "This password is easy to guess: add different letters.",
        )
    salt = secrets.token_bytes(16)
    cost = "$".join(map(str, SCRYPT_COST))
    return f"scrypt${cost}${salt.hex()}${_scrypt(password, salt, *SCRYPT_COST)}"


def has_password(account: Account | None, password: str) -> bool:
    """Takes as long for an unknown login, so that time does not tell which exist."""
    if account is None:
        _scrypt(password, bytes(16), *SCRYPT_COST)
        return False
    _, n, r, p, salt, expected = account.password_hash.split("$")
    found = _scrypt(password, bytes.fromhex(salt), int(n), int(r), int(p))
    return hmac.compare_digest(found, expected)


def add_account(
    storage: Storage, login: str, role: str, password: str, roles: Collection[str]
) -> Account:
    login = fold_login(login)
    if not re.fullmatch(r"\w[\w.@-]{0,63}", login):
        raise InputError("a login is up to 64 letters, digits, points, dashes and @")
    if role not in roles:
        raise InputError(f"there is no role {role!r}; use one of: {', '.join(roles)}")
    if storage.account(login):
        raise InputError(f"there is a user {login!r} already")
    account = Account(login, role, hash_password(password))
    storage.save_account(account)
    return account


def get_account(storage: Storage, login: str) -> Account:
    account = storage.account(fold_login(login))
    if account is None:
        raise NotFoundError(f"there is no user {login!r}", "no_such_user")
    return account


def set_password(storage: Storage, account: Account, password: str) -> None:
    """Signs the user out everywhere."""
    storage.save_account(Account(account.login, account.role, hash_password(password)))
