"""Remakes the manual's pictures from the real window: python -m screenshots [SCENE...]

Needs Pillow and Poppler's pdftoppm, and no display. The searches are seeded.
"""

import argparse
import os
import tempfile

from screenshots import animation, scenes
from screenshots.pictures import DENSITY
from screenshots.user import User
from wfdesigner.gui.display import start_qt
from wfdesigner.gui.workers import tasks

SCENES = {
    "window": scenes.window,
    "tutorial": scenes.tutorial,
    "land": scenes.land,
    "sea": scenes.sea,
    "studies": scenes.studies,
    "animation": animation.record,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", metavar="SCENE", help=", ".join(SCENES))
    chosen = [SCENES[name] for name in parser.parse_args().scenes or SCENES]
    os.environ["QT_SCALE_FACTOR"] = str(DENSITY)
    tasks.favour_window_thread(start_qt(offscreen=True))
    for scene in chosen:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["WFDESIGNER_CONFIG_DIR"] = folder
            user = User()
            try:
                scene(user)
            finally:
                user.quit()


main()
