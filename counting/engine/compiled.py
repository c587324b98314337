"""The kernel as machine code. Importing this takes a second, and some more the first time."""

import inspect
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload, register_jitable

from counting.engine import kernel, state
from counting.engine.state import State

MODULES = (kernel, state)

# The kernel allocates nothing, so numba's reference counting (_nrt) would only slow it down. There
# is no fastmath: the error bound is derived for IEEE arithmetic.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compile() -> Callable[[State, bool, bool], tuple[int, bool]]:
    overload(kernel.lowest_bit, jit_options=OPTIONS, strict=False)(
        lambda word: lambda word: trailing_zeros(word)
    )
    for module in MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__ and function is not kernel.lowest_bit:
                register_jitable(**OPTIONS, forceinline=True)(function)

    # numba notices a change only to this file, or to what the function below closes over.
    sources = sha256("".join(map(inspect.getsource, MODULES)).encode()).hexdigest()

    def run_rounds(s: State, fresh: bool, settled: bool) -> tuple[int, bool]:
        _ = sources
        return kernel.run_rounds(s, fresh, settled)

    compiled: Any
    try:
        compiled = njit(cache=True, nogil=True, **OPTIONS)(run_rounds)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        compiled = njit(nogil=True, **OPTIONS)(run_rounds)
    return compiled  # type: ignore[no-any-return]


run_rounds = _compile()
