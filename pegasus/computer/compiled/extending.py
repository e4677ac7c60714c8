"""Numba's means of extension, with our options. Its own type hints do not cover this use."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

Decorator = Callable[[Any], Any]

numba: Any = import_module("numba")
ir: Any = import_module("llvmlite.ir")
api: Any = import_module("numba.extending")
types = numba.types

# Only compiled code calls these functions. Nothing is allocated, so no references are counted.
_INNER = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}

inline: Decorator = api.register_jitable(**_INNER)
out_of_line: Decorator = api.register_jitable(**_INNER | {"forceinline": False})
intrinsic: Decorator = api.intrinsic

# Each decorates a function of the arguments' types, which returns the code for them or None.
overload: Callable[..., Decorator] = partial(api.overload, jit_options=_INNER, strict=False)
overload_method: Callable[..., Decorator] = partial(
    api.overload_method, jit_options=_INNER, strict=False
)
