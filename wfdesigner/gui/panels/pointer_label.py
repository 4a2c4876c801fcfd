"""Where the pointer is, in metres and in latitude and longitude, and the ground there."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from wfdesigner.gui.document import Document
from wfdesigner.gui.map.hover import elevation_text
from wfdesigner.gui.workers.tasks import LatestTask
from wfdesigner.model import Site
from wfdesigner.physics.ground import elevation_m, has_data_at


class PointerLabel(QLabel):
    def __init__(self, document: Document) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._document, self._site = document, document.project.site
        self._converting = LatestTask(self, rest_ms=60)  # pyproj is slow to load
        self._converting.ready.connect(self.setText)
        document.changed.connect(self._follow_site)

    def point_at(self, x: float, y: float) -> None:
        site = self._document.project.site
        self._converting.request(lambda _: _position_text(x, y, site))

    def _follow_site(self) -> None:
        """After an opening or an import, the text may be of another place altogether."""
        if self._document.project.site is not self._site:
            self._site = self._document.project.site
            self._converting.cancel()
            self.clear()


def _position_text(x: float, y: float, site: Site) -> str:
    from wfdesigner.formats.coordinates import lon_lat_text

    xy, height = np.array([[x, y]]), ""
    if site.terrain and has_data_at(site.terrain, xy)[0]:
        height = elevation_text(float(elevation_m(site.terrain, xy)[0]))
    parts = f"E {x:,.0f} m   N {y:,.0f} m", lon_lat_text(site.crs, x, y), height
    return "   ·   ".join(filter(None, parts))
