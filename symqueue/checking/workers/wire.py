"""Messages between a worker and its parent."""

import io
import pickle
import struct
from typing import IO, Any

import cloudpickle
import sympy as sp
from sympy.core.function import UndefinedFunction

from symqueue.errors import InputError
from symqueue.statements.expressions import rebuild

_LENGTH = struct.Struct("!Q")


class _Pickler(cloudpickle.Pickler):
    """SymPy's own pickles evaluate a tree again when they are loaded."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, UndefinedFunction):
            return _unknown_function, (value.name, value._kwargs)
        if isinstance(value, sp.Basic) and value.args and not isinstance(value, sp.Poly):
            return rebuild, (value.func, value.args)
        return super().reducer_override(value)


def _unknown_function(name: str, properties: dict[str, Any]) -> UndefinedFunction:
    return sp.Function(name, **properties)


def encode(message: Any) -> bytes:
    buffer = io.BytesIO()
    try:
        _Pickler(buffer).dump(message)
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"this cannot be sent to a worker process: {error}") from error
    return buffer.getvalue()


def decode(packet: bytes) -> Any:
    return pickle.loads(packet)


def send(stream: IO[bytes], packet: bytes) -> None:
    stream.write(_LENGTH.pack(len(packet)) + packet)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """The next packet, or None once the other end is gone."""
    header = stream.read(_LENGTH.size)
    if len(header) < _LENGTH.size:
        return None
    (length,) = _LENGTH.unpack(header)
    packet = stream.read(length)
    return packet if len(packet) == length else None
