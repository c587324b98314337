"""The kernel as machine code. Importing this takes a second, and some more the first time."""

import inspect
from collections.abc import Callable
from hashlib import sha256
from typing import Any

from numba import njit, types
from numba.extending import intrinsic, overload, register_jitable

from counting.engine import kernel, state
from counting.engine.state import State

# `_nrt` is numba's one private option here. It turns off reference counting, which the kernel does
# not need since it allocates nothing, and with which a count takes four times as long or more.
# There is no fastmath: the error bound is derived for IEEE arithmetic.
OPTIONS = {"_nrt": False, "error_model": "numpy"}


def _trailing_zeros(typing_context: Any, word: Any) -> Any:
    """`kernel.lowest_bit` as the processor's own instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return word(word), generate


def _compile() -> Callable[[State, bool, bool], tuple[int, bool]]:
    trailing_zeros = intrinsic(_trailing_zeros)
    overload(kernel.lowest_bit, jit_options=OPTIONS, strict=False)(
        lambda word: lambda word: trailing_zeros(word)
    )
    for _, function in inspect.getmembers(kernel, inspect.isfunction):
        if function is not kernel.lowest_bit:
            register_jitable(**OPTIONS, forceinline=True)(function)

    # numba notices a change only to this file, or to what the function below closes over.
    sources = sha256((inspect.getsource(kernel) + inspect.getsource(state)).encode()).hexdigest()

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
