import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # or that platform has no fonts there
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))

# No deadline: the first example of a test may wait for the compiler.
settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def _away_from_the_users_folders(tmp_path_factory):
    os.environ["WFDESIGNER_CONFIG_DIR"] = str(tmp_path_factory.mktemp("user"))


@pytest.fixture(scope="session")
def shared():
    """Real users' files, which are not ours to keep in the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "files").is_dir():
        pytest.skip("the sample files in ../shared are absent")
    return folder
