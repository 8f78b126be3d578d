# SPDX-License-Identifier: GPL-2.0-only
"""The Lorenz-attractor cipher, for bytes and numpy arrays.

This is the bare cipher, for research and not for secrets. It has no security
proof, it does not detect tampering or a wrong key, and using a key and an IV
twice leaks the data. It does not read or write the lorenz command's containers.

>>> encrypt(bytes([0, 1, 2, 3]), key=b"123456", iv=bytes(32)).hex()
'4c1482bc'
"""

from __future__ import annotations

import ctypes
import sys
import threading
import time
import weakref
from typing import Any, Protocol, TypeVar, Union, overload

from ._library import IV_SIZE, SEGMENT_SIZE, c_name, check, engines, lib

__all__ = ["IV_SIZE", "Stream", "decrypt", "encrypt"]
__version__: str = lib.lorenz_version().decode()

# Python sees Ctrl-C only between calls, so each is meant to take this long.
_PIECE_SECONDS = 0.1

# These are numpy's letters for signed, unsigned, float, complex, timedelta, datetime,
# bytes and void, and for the real and complex long doubles, which have padding.
_PLAIN_KINDS = "iufcmMSV"
_LONG_DOUBLES = "gG"


class _NumpyArray(Protocol):
    """Stands for numpy.ndarray, so that type checkers do not need numpy."""

    # Unlike __array_interface__, this leaves out numpy's scalars and Pillow's images.
    @property
    def ctypes(self) -> Any: ...


_Array = TypeVar("_Array", bound=_NumpyArray)
_Bytes = Union[bytes, bytearray, memoryview]


def _copy_bytes(value: _Bytes, what: str) -> bytearray:
    try:
        view = memoryview(value)
    except TypeError:
        raise TypeError(f"{what} must be bytes or a numpy array, "
                        f"not {type(value).__name__}") from None
    # The names of a record's fields stand between colons.
    if "O" in "".join(view.format.split(":")[::2]):
        raise TypeError(f"{what} holds Python objects, whose bytes are only addresses")
    dtype = getattr(view.obj, "dtype", None)
    if dtype is not None and not _holds_any_bytes(dtype):
        raise TypeError(f"{what} is of type {dtype}, which may have unused or stray bits; "
                        "convert it, for example with .astype('float64') or numpy.packbits()")
    return bytearray(view)


def _holds_any_bytes(dtype: Any) -> bool:
    """Ciphertext is safe in a dtype that has no invalid values and no padding."""
    if dtype.names is None:
        return dtype.kind in _PLAIN_KINDS and dtype.char not in _LONG_DOUBLES
    end = 0
    for offset, name in sorted((dtype.fields[name][1], name) for name in dtype.names):
        if offset != end or not _holds_any_bytes(dtype[name].base):
            return False
        end += dtype[name].itemsize
    return bool(end == dtype.itemsize)


def _address(buffer: bytearray) -> int:
    return ctypes.addressof((ctypes.c_char * 0).from_buffer(buffer))


def _working_copy(data: Any) -> tuple[Any, int, int]:
    """Returns a contiguous copy for the cipher to work in, its address and its size."""
    # Whoever has an array has already imported numpy.
    numpy = sys.modules.get("numpy")
    if not numpy or not isinstance(data, numpy.ndarray):
        buffer = _copy_bytes(data, "the data")
        return buffer, _address(buffer), len(buffer)
    if isinstance(data, numpy.ma.MaskedArray):
        raise TypeError("a masked array would lose its mask or its hidden values; "
                        "pass its .data or its .filled()")
    if not _holds_any_bytes(data.dtype):
        raise TypeError(f"an array of {data.dtype} cannot hold every pattern of bytes, "
                        "as ciphertext needs; convert it, for example with "
                        ".astype('uint8') or numpy.packbits()")
    array = numpy.array(data, order="C")
    return array, array.ctypes.data, array.nbytes


class Stream:
    """One message for the bare cipher, in pieces. Any split gives the same bytes.

    The arguments are those of encrypt(). Closing it, as a "with" block does,
    wipes the library's copy of the key.
    """

    def __init__(self, *, key: _Bytes, iv: _Bytes, variant: str = "plorenz",
                 engine: str = "auto", decrypt: bool = False) -> None:
        iv = bytes(_copy_bytes(iv, "the IV"))
        if len(iv) != IV_SIZE:
            raise ValueError(f"an IV has {IV_SIZE} bytes, not {len(iv)}")
        self._engine = engines.get(engine)
        self._handle = ctypes.c_void_p()
        self._position = 0
        self._lock = threading.Lock()
        key = _copy_bytes(key, "the key")
        try:
            check(lib.lorenz_stream_new(ctypes.byref(self._handle), self._engine.handle,
                                        c_name(variant), bool(decrypt),
                                        _address(key), len(key), iv))
        finally:
            ctypes.memset(_address(key), 0, len(key))
        self._segmented = variant.startswith("plorenz")
        # The finalizer holds on to the engine, which has to outlive the stream.
        self._free = weakref.finalize(
            self, lambda handle, _: lib.lorenz_stream_free(handle), self._handle, self._engine)
        self._free.atexit = False

    @overload
    def update(self, data: _Bytes) -> bytes: ...
    @overload
    def update(self, data: _Array) -> _Array: ...

    def update(self, data: Any) -> Any:
        """Returns the next piece, encrypted or decrypted.

        If the work fails or is interrupted, the stream is closed. After EILSEQ,
        discard its earlier pieces too: a GPU has been caught miscomputing.
        """
        with self._lock:
            if not self._free.alive:
                raise ValueError("the stream was closed, or an update failed or was interrupted")
            copy, address, size = _working_copy(data)
            try:
                self._run(address, size)
                if not isinstance(copy, bytearray):
                    return copy
                result = bytes(copy)
                ctypes.memset(address, 0, size)
                return result
            except BaseException:
                # The cipher has moved past bytes that the caller will never get.
                self._free()
                ctypes.memset(address, 0, size)
                raise

    def _piece_size(self, wanted: int, left: int) -> int:
        """A segmented piece is whole batches, each of which fills the engine."""
        if not self._segmented:
            return max(wanted, 1)
        lanes: int = lib.lorenz_engine_width(self._engine.handle)
        if lanes < self._engine.threshold <= left // SEGMENT_SIZE:
            lanes = self._engine.threshold
        batch = lanes * SEGMENT_SIZE
        return -self._position % SEGMENT_SIZE + max(wanted // batch, 1) * batch

    def _run(self, address: int, left: int) -> None:
        wanted = 0
        while left:
            size = min(self._piece_size(wanted, left), left)
            began = time.perf_counter()
            self._engine.update(self._handle, address, size)
            seconds = time.perf_counter() - began
            # A short call says little about the speed, so pieces grow gradually.
            wanted = int(size * _PIECE_SECONDS / max(seconds, _PIECE_SECONDS / 16))
            self._position += size
            address += size
            left -= size
        self._engine.warn()

    def close(self) -> None:
        with self._lock:
            self._free()

    def __enter__(self) -> Stream:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError("a Stream cannot be copied or pickled")


@overload
def encrypt(data: _Bytes, *, key: _Bytes, iv: _Bytes, variant: str = ...,
            engine: str = ...) -> bytes: ...
@overload
def encrypt(data: _Array, *, key: _Bytes, iv: _Bytes, variant: str = ...,
            engine: str = ...) -> _Array: ...


def encrypt(data: Any, *, key: _Bytes, iv: _Bytes, variant: str = "plorenz",
            engine: str = "auto") -> Any:
    """Encrypts with the bare cipher, which is for research and not for secrets.

    data     Bytes give bytes. A numpy array is taken in row-major order, and
             gives a new one of the same shape and dtype.
    key      1 to 128 bytes.
    iv       32 bytes, never used twice with one key: os.urandom(32).
    variant  "plorenz" (segments, in parallel) or "lorenz" (sequential), at 3000
             steps a byte; or with another count, such as "plorenz16".
    engine   "auto", "cpu", "cuda", "opencl" or "kernel". All give the same bytes.

    Raises ValueError for a bad argument, and OSError if the engine fails.
    """
    with Stream(key=key, iv=iv, variant=variant, engine=engine) as stream:
        return stream.update(data)


@overload
def decrypt(data: _Bytes, *, key: _Bytes, iv: _Bytes, variant: str = ...,
            engine: str = ...) -> bytes: ...
@overload
def decrypt(data: _Array, *, key: _Bytes, iv: _Bytes, variant: str = ...,
            engine: str = ...) -> _Array: ...


def decrypt(data: Any, *, key: _Bytes, iv: _Bytes, variant: str = "plorenz",
            engine: str = "auto") -> Any:
    """Undoes encrypt(). The bare cipher answers a wrong key with noise, not an error."""
    with Stream(key=key, iv=iv, variant=variant, engine=engine, decrypt=True) as stream:
        return stream.update(data)
