"""The processor that kernels are compiled for.

Numba compiles for the one that it runs on. The executables carry their kernels ready-made, for a
baseline that most processors have, and use them only where all of its instructions are there.
"""

import os
import sys
from typing import NamedTuple

from llvmlite import binding as llvm
from numba.core import config

from wfdesigner.paths import RESOURCES

BUILT_IN_KERNELS = RESOURCES / "kernels"  # only in the executables


class Baseline(NamedTuple):
    """In LLVM's words."""

    name: str
    features: str

    def environment(self) -> dict[str, str]:
        """Makes numba compile for it, here and in the processes that this one starts."""
        features = ",".join(f"+{feature}" for feature in self.features.split())
        return {"NUMBA_CPU_NAME": self.name, "NUMBA_CPU_FEATURES": features}


APPLE_M1 = Baseline("apple-m1", "neon")
X86_64_V3 = Baseline(
    "x86-64-v3",
    "cmov cx8 cx16 fxsr mmx popcnt sahf sse sse2 sse3 sse4.1 sse4.2 ssse3 "
    "avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave",
)


def baseline() -> Baseline | None:
    """The one that this processor can run, if any."""
    if not llvm.get_process_triple().startswith("x86_64"):
        return APPLE_M1 if sys.platform == "darwin" else None  # no Mac with an Arm is older
    present = llvm.get_host_cpu_features()  # less those that the system has turned off
    return X86_64_V3 if all(map(present.get, X86_64_V3.features.split())) else None


def choose_processor() -> None:
    """Before numba's first use. It holds for the whole process: code for two processors may pass
    SIMD vectors in different registers, so it must not be mixed."""
    if BUILT_IN_KERNELS.is_dir() and "NUMBA_CPU_NAME" not in os.environ and (chosen := baseline()):
        os.environ.update(chosen.environment())
        config.reload_config()
