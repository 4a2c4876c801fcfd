"""The map's pictures: all that is too slow to paint on the window's thread."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QImage, QImageReader, QPainter

from wfdesigner.constraints.checks import area_left
from wfdesigner.constraints.receptors import has_limits
from wfdesigner.formats.background import picture_path
from wfdesigner.gui.map.geometry import fill_area
from wfdesigner.gui.map.layers.site import paint_shapes
from wfdesigner.gui.map.scales import Scale
from wfdesigner.gui.map.scene import UNDER_THE_SITE, Raster, SiteShapes
from wfdesigner.gui.map.viewport import Viewport
from wfdesigner.gui.theme import faded
from wfdesigner.gui.workers.scores import FlowResult
from wfdesigner.gui.workers.tasks import LatestTask
from wfdesigner.model import Background, InputError, Project, Site
from wfdesigner.physics.ground import has_data_at
from wfdesigner.physics.local_wind import resource_of

_NAMES = *UNDER_THE_SITE, "shapes", "land", "field", "best-positions", "noise", "flicker"
_REST_MS = {"noise": 20, "flicker": 60}  # these follow a drag, but the figures come first
_FIELD_POINTS = 120_000
_LARGEST_BACKGROUND = QSize(6000, 6000)


def background_raster(background: Background) -> Raster:
    path = picture_path(background)
    if not path.is_file():
        raise InputError(f"{path} is missing. Site > Background picture > Find again mends that.")
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    QImageReader.setAllocationLimit(2048)
    size = reader.size()
    if max(size.width(), size.height()) > _LARGEST_BACKGROUND.width():
        reader.setScaledSize(size.scaled(_LARGEST_BACKGROUND, Qt.AspectRatioMode.KeepAspectRatio))
    image = reader.read()
    if image.isNull():
        raise InputError(f"{path}: the background picture cannot be shown: {reader.errorString()}")
    across, down = size.width() / image.width(), size.height() / image.height()
    a, d, b, e, x, y = background.world
    x, y = (
        x + (a * (across - 1) + b * (down - 1)) / 2,
        y + (d * (across - 1) + e * (down - 1)) / 2,
    )
    image = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    return Raster(image, (a * across, d * across, b * down, e * down, x, y))


def shapes_raster(shapes: SiteShapes, view: Viewport, density: float) -> Raster:
    return _painted(view, density, lambda painter: paint_shapes(painter, shapes, view))


def land_raster(site: Site, margin_m: float, colour: str, view: Viewport, density: float) -> Raster:
    land, fill = area_left(site, margin_m), faded(colour, 0.4)
    return _painted(view, density, lambda painter: fill_area(painter, view, land, fill))


def _painted(view: Viewport, density: float, paint: Callable[[QPainter], None]) -> Raster:
    size = QSize(view.width, view.height) * density
    image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(density, density)
        paint(painter)
    step_m = 1 / (view.scale * density)
    return Raster(image, (step_m, 0, 0, -step_m, *view.metres([0.5 / density] * 2).tolist()))


def field_raster(flow_result: FlowResult, view: Viewport) -> Raster:
    """The speed at the hub height of the layout's commonest type, over what is in view."""
    project, flow = flow_result.project, flow_result.flow
    type_index = project.turbine_types.index(project.main_type)
    points = _FIELD_POINTS / max(1, len(flow.xy) / 80)
    step_px = max(1.0, (view.width * view.height / max(points, 20_000)) ** 0.5)
    across, down = (np.arange(0, size + step_px, step_px) for size in (view.width, view.height))
    xy = view.metres(np.stack(np.meshgrid(across, down), axis=-1))
    speeds = flow.speeds_at(xy.reshape(-1, 2), type_index).reshape(xy.shape[:2])
    free = float(flow.free_speeds_at(xy[::4, ::4].reshape(-1, 2), type_index).max())
    scale = Scale(
        f"Wind at {project.main_type.hub_height:g} m, m/s", "wake", 0.4 * free, free, ".1f"
    )
    for grid in resource_of(project.wind):
        speeds[~has_data_at(grid, xy.reshape(-1, 2)).reshape(speeds.shape)] = np.nan
    step_m = step_px / view.scale
    shown = speeds if free else np.full_like(speeds, np.nan)
    return Raster(scale.image(shown), (step_m, 0, 0, -step_m, *xy[0, 0].tolist()), scale)


def best_positions_raster(project: Project, moving: int | None, new_type: str | None) -> Raster:
    from wfdesigner.optimization.best_positions import best_position_map

    best_positions = best_position_map(project, moving, new_type)
    saved = best_positions.lcoe_saved
    gains = best_positions.gain_gwh if saved is None else saved
    if np.isnan(gains).all():
        raise InputError("there is no best position: the site's rules leave no room for a turbine")
    who = "One more" if moving is None else f"Moving {project.layout.label(moving)}"
    if saved is None:
        what, form = ("adds", ".2f") if moving is None else ("gains", "+.3f")
        title = f"{who} {what}, GWh a year"
    else:
        title, form = f"{who} saves, {project.economics.currency}/MWh", "+.3f"
    if has_limits(project.site):
        title += ", ignoring noise and flicker"
    low, high = float(np.nanpercentile(gains, 2)), float(np.nanmax(gains))
    scale = Scale(title, "plasma", low, high, form)
    steps = [
        float(np.ptp(axis)) / (len(axis) - 1)
        for axis in (best_positions.x, best_positions.y)
        if len(axis) > 1
    ]
    steps = steps or [project.turbine_types[0].rotor_diameter]
    row, column = np.unravel_index(np.nanargmax(gains), gains.shape)
    world = steps[0], 0, 0, steps[-1], float(best_positions.x[0]), float(best_positions.y[0])
    return Raster(
        scale.image(gains),
        world,
        scale,
        np.array([best_positions.x[column], best_positions.y[row]]),
    )


class Rasters(QObject):
    """Makes each picture anew, in the background, when what it is made from has changed."""

    changed = Signal()
    failed = Signal(str, str)  # which, and why

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.ready: dict[str, Raster] = {}
        self._sources: dict[str, object] = {}
        self._jobs = {name: LatestTask(self, _REST_MS.get(name, 0)) for name in _NAMES}
        self._slow: set[str] = set()
        for name, jobs in self._jobs.items():
            jobs.ready.connect(lambda raster, name=name: self._take(name, raster))
            jobs.failed.connect(lambda message, name=name: self._fail(name, message))

    @property
    def busy(self) -> bool:
        return any(jobs.busy for jobs in self._jobs.values())

    def preparing(self, name: str) -> bool:
        return name in self._sources and name not in self.ready and self._jobs[name].busy

    def want(
        self, name: str, make: Callable[..., Raster], *sources: object, slow: bool = False
    ) -> None:
        """A `slow` one takes `stop`, and is given up as soon as another is wanted."""
        if self._sources.get(name) == sources:
            return
        self._sources[name], jobs = sources, self._jobs[name]
        if name in self._slow:
            self._slow.remove(name)
            jobs.cancel()
        if slow:
            self._slow.add(name)
        jobs.request(lambda task: make(*sources, stop=task.stop) if slow else make(*sources))

    def drop(self, name: str) -> None:
        self._sources.pop(name, None)
        self._jobs[name].cancel()
        self.ready = {key: raster for key, raster in self.ready.items() if key != name}

    def _take(self, name: str, raster: Raster) -> None:
        self.ready = self.ready | {name: raster}
        self.changed.emit()

    def _fail(self, name: str, message: str) -> None:
        self.ready = {key: raster for key, raster in self.ready.items() if key != name}
        self.changed.emit()
        self.failed.emit(name, message)
