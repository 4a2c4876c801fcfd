"""The executables must carry every kernel."""

import subprocess
import sys
from pathlib import Path


def test_the_build_loads_every_kernel_of_the_package():
    script = Path(__file__).parents[1] / "packaging" / "kernels.py"
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
