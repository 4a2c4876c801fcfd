"""Compiles every kernel for the baseline processor, for the frozen program to carry."""

import importlib
import os
import shutil
import subprocess
import sys
from itertools import chain

from contents import ROOT, WORK, own_modules

FOLDER = WORK / "kernels"


def compile_for_baseline() -> None:
    """In a new process, so that no setting of this machine's numba gets into them."""
    sys.path.insert(0, str(ROOT))
    from wfdesigner.numerics.kernel_cache import FOLDER_VARIABLE
    from wfdesigner.numerics.processor import baseline

    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    if not (processor := baseline()):
        sys.exit("The kernels must be built on an x86-64-v3 processor or on Apple silicon.")
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    environment |= processor.environment()
    environment |= {FOLDER_VARIABLE: str(WORK), "NUMBA_DISABLE_INTEL_SVML": "1"}
    subprocess.run([sys.executable, __file__], env=environment, check=True)


def load_all() -> None:
    """Most are listed with what needs them, and compile on all cores. The rest do as they run."""
    import wfdesigner
    from wfdesigner.numerics.precompile import precompile
    from wfdesigner.optimization.best_positions import add_at_best_position
    from wfdesigner.optimization.kernels import dragging_kernels, search_kernels

    land, sea = wfdesigner.load("hill-village"), wfdesigner.load("sandbank")
    projects = [
        project.replace(wake=wfdesigner.Wake(model=model, blockage=project is sea))
        for project in (land, sea)
        for model in wfdesigner.models()
    ]
    calls = [search_kernels(each, "auto") + dragging_kernels(each) for each in projects]
    precompile(list(chain(*calls)))
    wfdesigner.flow(projects[-1], direction=270, speed=9, x=[0], y=[0])
    add_at_best_position(sea)
    wfdesigner.study("fit", sea)


def not_loaded() -> list[str]:
    from wfdesigner.numerics.jit import Compiled

    modules = [name for name in own_modules() if ".gui" not in name and "__main__" not in name]
    return sorted(
        f"{module}.{name}"
        for module in modules
        for name, value in vars(importlib.import_module(module)).items()
        if isinstance(value, Compiled) and value.__module__ == module and not value.is_loaded
    )


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT))
    load_all()
    if missing := not_loaded():
        sys.exit(f"Add these to load_all in {__file__}: {', '.join(missing)}")
