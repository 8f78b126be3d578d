# SPDX-License-Identifier: GPL-2.0-only
"""The container as Documentation/container.rst states it.

It shares no code with the command, and takes no container primitive from
libsodium: BLAKE2b is Python's, Poly1305 OpenSSL's and Argon2 the reference one.
"""

import base64
import hashlib
import pathlib
import struct
import sys

from argon2.low_level import Type, hash_secret_raw
from cryptography.hazmat.primitives.poly1305 import Poly1305

sys.path.append(str(pathlib.Path(__file__).resolve().parents[1] / "model"))
from lorenz_model import Cipher  # noqa: E402

PARAMETERS = struct.Struct("<8sHBBIIIII16s32s")
DEFAULTS = dict(magic=b"\x89LORENZ\n", version=1, mode=1, key_kind=0,
                features=0, steps=16, chunk_size=512, passes=0, memory=0,
                salt=bytes(range(16)), nonce=bytes(range(16, 48)))


def blake2b(bits, key, message):
    return hashlib.blake2b(message, digest_size=bits // 8, key=key).digest()


def checksummed(start):
    return start + blake2b(128, b"", start)


def armored(stored):
    digits = base64.b64encode(stored).decode()
    lines = [digits[i:i + 64] for i in range(0, len(digits), 64)]
    return "\n".join(["-----BEGIN LORENZ MESSAGE-----", *lines,
                      "-----END LORENZ MESSAGE-----", ""])


class Container:
    """The keys that follow from a secret and a header's fields."""

    def __init__(self, secret, **fields):
        self.fields = f = DEFAULTS | fields
        parameters = PARAMETERS.pack(*f.values())
        if f["key_kind"]:
            master = hash_secret_raw(secret, f["salt"], f["passes"],
                                     f["memory"], 1, 32, Type.ID, 0x13)
        else:
            master = blake2b(256, f["salt"], secret)
        self.cipher_key, self.chunk_key, tag = (
            blake2b(256, master, label + parameters)
            for label in (b"cipher", b"chunks", b"header"))
        self.header = checksummed(parameters + tag)
        self.name = "p" * f["mode"] + f"lorenz{f['steps']}"

    @classmethod
    def like(cls, secret, stored):
        """Takes its fields from a stored container."""
        return cls(secret, **dict(zip(DEFAULTS, PARAMETERS.unpack_from(stored))))

    def one_time_key(self, index, size):
        return blake2b(256, self.chunk_key, struct.pack("<QI", index, size))

    def chunk(self, index, text):
        tag = Poly1305.generate_tag(self.one_time_key(index, len(text)), text)
        return struct.pack("<I", len(text)) + tag + text

    def parts(self, ciphertext):
        """Returns the header, and each chunk as it is stored."""
        size = self.fields["chunk_size"]
        return [self.header] + [
            self.chunk(i, ciphertext[i * size:(i + 1) * size])
            for i in range(len(ciphertext) // size + 1)]

    def encrypt(self, plaintext):
        cipher = Cipher(self.name, self.cipher_key)
        return self.parts(cipher.request(self.fields["nonce"], plaintext)[0])
