"""The map's widget. It paints the scene in layers, and `controls` takes the mouse and the keys."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from wfdesigner.editing.shapes import extent
from wfdesigner.gui.document import Document
from wfdesigner.gui.map.hover import WakeSources, paint_hover, paint_other_hover
from wfdesigner.gui.map.layers import rasters
from wfdesigner.gui.map.layers.cables import substation_at
from wfdesigner.gui.map.layers.farm import marker_radii_px
from wfdesigner.gui.map.layers.receptors import receptor_at
from wfdesigner.gui.map.layers.selection import paint_notice, paint_selection
from wfdesigner.gui.map.scene import UNDER_THE_SITE, Scene
from wfdesigner.gui.map.screen_picture import ScreenPicture, want_shapes
from wfdesigner.gui.map.viewport import GRIP_PX, Pointer, Viewport
from wfdesigner.gui.map.wanted_rasters import want_overlays
from wfdesigner.gui.theme import theme
from wfdesigner.gui.workers.scores import Scores, prevailing
from wfdesigner.gui.workers.tasks import LatestTask
from wfdesigner.model.base import Floats
from wfdesigner.model.layers import LayerId, SiteLayer

_FRAME_PAUSE_MS = 12


class MapView(QWidget):
    overlays_changed = Signal()
    shape_drawn = Signal()
    pointed = Signal(float, float)  # metres east and north
    picked = Signal(float, float)  # a place that was asked for
    told = Signal(str)
    failed = Signal(str)
    menu_wanted = Signal(QPoint)
    wind_wanted = Signal()
    first_painted = Signal()

    def __init__(self, document: Document, scores: Scores) -> None:
        super().__init__()
        self.document, self.scores = document, scores
        self.overlays = frozenset({"cones", "reasons", "noise", *UNDER_THE_SITE})
        self.colouring = "loss"
        self.hidden: frozenset[LayerId] = frozenset()
        self.viewport = Viewport.fitting(document.project, 800, 600)
        self.rasters = rasters.Rasters(self)
        self.paint_tool: Callable[[QPainter], None] = lambda _: None
        self.wake_sources: WakeSources | None = None
        self._hovered: int | None = None
        self._pointed_pixel: Floats | None = None
        self._had_substations = False
        self._main_wind = prevailing(document.project)
        self._fitted = True  # then the site keeps filling the map as that changes size
        self._scene: Scene | None = None
        self._picture = ScreenPicture()
        self._finding_sources = LatestTask(self)
        self._frame_wanted = False
        self._pause = QTimer(self, singleShot=True, interval=_FRAME_PAUSE_MS)
        self._pause.timeout.connect(self._end_pause)

        self.setAccessibleName("Map")
        self.setMinimumSize(320, 220)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._finding_sources.ready.connect(self._take_wake_sources)
        self.rasters.failed.connect(lambda _name, message: self.failed.emit(message))
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._keep_site_in_view)
        document.changed.connect(self._follow_main_wind)
        document.changed.connect(self._follow_substations)
        document.selection_changed.connect(self._selection_changed)
        scores.flow_changed.connect(self._find_wake_sources)
        for signal in (
            document.shown_changed,
            scores.scored_changed,
            scores.flow_changed,
            scores.wind_case_changed,
            self.rasters.changed,
            theme().changed,
        ):
            signal.connect(self.redraw)
        self._follow_substations()

    @property
    def scene(self) -> Scene:
        if self._scene is None:
            scores = self.scores
            self._scene = Scene(
                self.document.shown,
                theme().colours,
                scores.wind_case,
                scores.scored,
                scores.flow_result,
                self.overlays,
                self.colouring,
                self.rasters.ready,
                self.hidden,
            )
        return self._scene

    @property
    def described(self) -> int | None:
        """The turbine under the pointer, or the one that the keys went to."""
        turbine = self._hovered
        return turbine if turbine is not None and turbine < len(self.scene.xy) else None

    def describe(self, turbine: int | None, pixel: Floats | None = None) -> None:
        """A turbine or, without one, whatever else is at that pixel."""
        self._pointed_pixel = pixel
        if turbine != self._hovered:
            self._hovered, self.wake_sources = turbine, None
            self._find_wake_sources()
            self.update()

    def set_overlay(self, name: str, on: bool) -> None:
        self.overlays = self.overlays | {name} if on else self.overlays - {name}
        self.overlays_changed.emit()
        self.redraw()

    def shows(self, layer: SiteLayer) -> bool:
        """A kind that the site has only one of is an overlay, which the View menu has too."""
        return layer.role in self.overlays if layer.is_single else layer.id not in self.hidden

    def set_shown(self, layer: SiteLayer, on: bool) -> None:
        if layer.is_single:
            self.set_overlay(layer.role, on)
        else:
            self.hidden = self.hidden - {layer.id} if on else self.hidden | {layer.id}
            self.redraw()

    def colour_by(self, name: str) -> None:
        self.colouring = name
        self.redraw()

    def look(self, viewport: Viewport, *, fitted: bool = False) -> None:
        self.viewport, self._fitted = viewport, fitted
        self.redraw()

    def fit(self) -> None:
        self.look(Viewport.fitting(self.document.shown, self.width(), self.height()), fitted=True)

    def zoom_to(self, xy: Floats) -> None:
        if len(xy):
            self.look(Viewport.around(xy.min(axis=0), xy.max(axis=0), self.width(), self.height()))

    def bring_into_view(self, xy: Floats) -> None:
        if not self.viewport.sees(self.viewport.pixels(xy), -20):
            self.look(self.viewport._replace(east=float(xy[0]), north=float(xy[1])))

    def turbine_at(self, pointer: Pointer) -> int | None:
        scene = self.scene
        if not len(scene.xy):
            return None
        distance = np.hypot(*(self.viewport.pixels(scene.xy) - pointer.pixel).T)
        nearest = int(distance.argmin())
        reach = max(marker_radii_px(scene, self.viewport)[nearest] + 2, GRIP_PX)
        return nearest if distance[nearest] <= reach else None

    def receptor_at(self, pointer: Pointer) -> int | None:
        """A turbine in the same place comes first."""
        found = receptor_at(self.scene, self.viewport, pointer.pixel)
        return None if found is None or self.turbine_at(pointer) is not None else found

    def substation_at(self, pointer: Pointer) -> int | None:
        return substation_at(self.scene, self.viewport, pointer.pixel)

    def snapped(self, xy: Floats) -> Floats:
        if "snap" not in self.overlays:
            return np.round(xy, 2)
        step = self.viewport.snap_step_m()
        return np.round(np.rint(xy / step) * step, 6)

    def redraw(self) -> None:
        view, density, flow_result = (
            self.viewport,
            self.devicePixelRatioF(),
            self.scores.flow_result,
        )
        want_overlays(self.rasters, self.overlays, self.document, flow_result, view, density)
        self._scene = None
        want_shapes(self.rasters, self.scene, view, density)
        self.update_soon()

    def update_soon(self) -> None:
        """Painting without a pause would keep the interpreter from the thread that scores."""
        self._frame_wanted = self._pause.isActive()
        if not self._frame_wanted:
            self.update()

    def _end_pause(self) -> None:
        if self._frame_wanted:
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._fitted:
            self.fit()
        else:
            self.look(self.viewport._replace(width=self.width(), height=self.height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        scene, view, is_first = self.scene, self.viewport, self._picture.is_blank
        document = self.document
        is_dragging = document.shown is not document.project and not document.optimizing
        dragged = frozenset(i for i in document.selection if is_dragging and i < len(scene.xy))
        picture = self._picture.of(scene, view, self.devicePixelRatioF(), dragged)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.document.optimizing:
                paint_selection(painter, scene, view, self.document)
                self.paint_tool(painter)
            if notice := self.notice:
                paint_notice(painter, scene, view, notice)
            if self.described is not None:
                paint_hover(painter, scene, view, self.described, self.wake_sources)
            elif self._pointed_pixel is not None:
                paint_other_hover(painter, scene, view, self._pointed_pixel)
        self._frame_wanted &= event.rect() != self.rect()
        self._pause.start()
        if is_first:
            self.first_painted.emit()

    @property
    def notice(self) -> str:
        if self.rasters.preparing("best-positions"):
            return "Looking for the best positions…"
        if self.rasters.preparing("shapes") or self.rasters.preparing("land"):
            return "Merging the layers…"
        if self.rasters.preparing("flicker"):
            return "Following the sun through the year…"
        return ""

    def _selection_changed(self) -> None:
        if not self.overlays.isdisjoint(("best-positions", "land", "resource")):
            self.redraw()
        self.update()

    def _find_wake_sources(self) -> None:
        turbine, flow_result = self._hovered, self.scores.flow_result
        if turbine is not None and flow_result and turbine < flow_result.flow.own_count:
            self._finding_sources.request(
                lambda _: WakeSources(turbine, flow_result.flow.waked_by(turbine))
            )

    def _take_wake_sources(self, wake_sources: WakeSources) -> None:
        if wake_sources.turbine == self._hovered:
            self.wake_sources = wake_sources
            self.update()

    def _start_afresh(self) -> None:
        self._hovered, self.hidden = None, frozenset()
        for name in *UNDER_THE_SITE, "shapes", "land", "noise", "flicker":
            self.rasters.drop(name)
        self.fit()

    def _follow_main_wind(self) -> None:
        if (main_wind := prevailing(self.document.project)) != self._main_wind:
            self._main_wind = main_wind
            self.scores.set_wind_case(*main_wind)

    def _follow_substations(self) -> None:
        """Routed cables are shown from the first substation on; the mere estimate is not."""
        if bool(self.document.project.site.substations) != self._had_substations:
            self._had_substations = not self._had_substations
            self.set_overlay("cables", self._had_substations)

    def _keep_site_in_view(self) -> None:
        """An import, or undoing one, can move the whole site to the other side of the world."""
        corners = self.viewport.pixels(np.array(extent(self.document.project)))
        size = self.width(), self.height()
        if np.any(corners.max(axis=0) < 0) or np.any(corners.min(axis=0) > size):
            self.fit()
