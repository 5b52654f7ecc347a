"""What the commands do with their Python arguments before any work starts."""

import errno
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import sympy as sp

from symqueue.errors import InputError


def listed(given: object) -> list[Any]:
    """An argument that may be none, one or several. Whoever reads the entries checks them."""
    if given is None:
        return []
    if isinstance(given, str | bytes | Mapping | sp.Basic) or not isinstance(given, Iterable):
        return [given]
    return list(given)


def as_path(given: object) -> Path:
    """A path that the file system can be asked about. It need not exist."""
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(name, str):
        raise InputError(f"a file or folder is given by its path, not as {type(given).__name__}")
    if not name:
        raise InputError("the name of a file or folder is empty")
    path = Path(os.path.expanduser(name))
    try:
        path.stat()
    except ValueError:
        raise InputError(f"{name!r} cannot be the name of a file") from None
    except OSError as error:
        if error.errno not in (errno.ENOENT, errno.ENOTDIR):
            raise InputError(f"cannot use {path}: {error.strerror}") from error
    return path


def output_file(given: object) -> Path:
    path = as_path(given)
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    output_folder(path.parent)
    return path


def output_folder(given: object) -> Path:
    """A folder that exists or can be made."""
    path = as_path(given)
    nearest = next((folder for folder in (path, *path.parents) if folder.exists()), None)
    if nearest is not None and not nearest.is_dir():
        raise InputError(f"cannot write in {nearest}: it is a file, not a folder")
    return path
