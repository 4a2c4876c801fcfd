"""What the local searches' steps cost. These are seconds by a formula, never by the clock, so that
a seeded run is the same on any machine."""

from wfdesigner.numerics.simd import WIDTH
from wfdesigner.optimization.auto.annealing import TRIES_PER_TURN
from wfdesigner.optimization.surrogate.layout_state import Surrogate


class WorkEstimates:
    """Each `count` is of movable turbines."""

    def __init__(self, model: Surrogate, fixed_count: int, receptor_count: int) -> None:
        self._model, self._fixed, self._receptors = model, fixed_count, receptor_count

    def pass_s(self, count: int) -> float:
        """The work of trying one turbine in one place."""
        a, b, c = self._model.half_window
        blocks = 1 + 2 * (a + 0.35 * b + 0.12 * c) / WIDTH
        return 1e-9 * (100 + self._model.width + (count + self._fixed) * (18 + 7 * blocks))

    def sweep_s(self, count: int) -> float:
        """The work of annealing each of so many turbines once."""
        impacts_s = 1.2e-8 * self._receptors
        return count * (TRIES_PER_TURN + 2) * (self.pass_s(count) + impacts_s)

    def recompute_s(self, count: int) -> float:
        return 0.4 * (count + self._fixed) * self.pass_s(count)

    def lattice_s(self, count: int) -> float:
        return self.recompute_s(count) + 1e-6 * count
