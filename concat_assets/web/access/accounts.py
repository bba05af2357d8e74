"""Cataloguers' accounts and their sessions, in SQLite. Only hashes of passwords and tokens are kept."""

import hashlib
import hmac
import re
import secrets
import time
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from concat_assets.errors import UsageError
from concat_assets.store.sqlite_file import SqliteFile

SHORTEST_PASSWORD = 10
SESSION_SECONDS = 14 * 24 * 3600

_COST = "scrypt$16384$8$5"
_NAME = re.compile(r"\w[\w .'’@-]{0,63}")
_VERSIONS = [
    [
        "CREATE TABLE accounts (name TEXT PRIMARY KEY, password TEXT NOT NULL)",
        "CREATE TABLE sessions (token TEXT PRIMARY KEY, name TEXT NOT NULL, ends_at REAL NOT NULL)",
    ],
]


@dataclass(frozen=True)
class Accounts:
    folder: Path

    @property
    def path(self) -> Path:
        return self.folder / "accounts.sqlite"

    def names(self) -> list[str]:
        return [name for (name,) in self._file.rows("SELECT name FROM accounts ORDER BY name")]

    def set_password(self, name: str, password: str) -> None:
        """Makes the account if need be, and ends its sessions."""
        name = plain_name(name)
        if not _NAME.fullmatch(name):
            raise UsageError("An account's name has up to 64 letters, digits, spaces and . ' @ - _")
        if len(password) < SHORTEST_PASSWORD:
            raise UsageError(f"A password needs at least {SHORTEST_PASSWORD} characters.")
        stored = _hashed(password, f"{_COST}${secrets.token_hex(16)}")
        with self._file.transaction() as connection:
            connection.execute("INSERT OR REPLACE INTO accounts VALUES (?, ?)", [name, stored])
            connection.execute("DELETE FROM sessions WHERE name = ?", [name])

    def remove(self, name: str) -> None:
        if (name := plain_name(name)) not in self.names():
            raise UsageError(f'There is no account "{name}".')
        with self._file.transaction() as connection:
            for table in ("accounts", "sessions"):
                connection.execute(f"DELETE FROM {table} WHERE name = ?", [name])

    def sign_in(self, name: str, password: str) -> str | None:
        """A new session's token, or None if the name or the password is wrong."""
        name = plain_name(name)
        found = self._file.rows("SELECT password FROM accounts WHERE name = ?", name)
        # An unknown name costs as much time as a known one, so that the delay does not give names away.
        stored = found[0][0] if found else f"{_COST}$00$"
        if not hmac.compare_digest(stored, _hashed(password, stored.rpartition("$")[0])):
            return None
        token, now = secrets.token_urlsafe(32), time.time()
        with self._file.transaction() as connection:
            connection.execute("DELETE FROM sessions WHERE ends_at < ?", [now])
            connection.execute(
                "INSERT INTO sessions VALUES (?, ?, ?)", [_digest(token), name, now + SESSION_SECONDS]
            )
        return token

    def signed_in(self, token: str) -> str | None:
        found = self._file.rows(
            "SELECT name FROM sessions WHERE token = ? AND ends_at > ?", _digest(token), time.time()
        )
        return found[0][0] if found else None

    def sign_out(self, token: str) -> None:
        self._file.rows("DELETE FROM sessions WHERE token = ?", _digest(token))

    @property
    def _file(self) -> SqliteFile:
        return SqliteFile(self.path, _VERSIONS, mode=0o600)


def plain_name(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))


def _hashed(password: str, recipe: str) -> str:
    """The recipe is scrypt$N$r$p$SALT. Each hash carries its own, so that the cost can be raised later."""
    _, n, r, p, salt = recipe.split("$")
    typed = unicodedata.normalize("NFKC", password).encode()
    digest = hashlib.scrypt(typed, salt=bytes.fromhex(salt), n=int(n), r=int(r), p=int(p), dklen=32)
    return f"{recipe}${digest.hex()}"


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
