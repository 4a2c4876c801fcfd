"""What the tests of imported winds compare."""

import numpy as np


def shares(wind):
    totals = np.reshape(wind.frequency, (len(wind.directions), -1)).sum(axis=1)
    return {d: round(total, 6) for d, total in zip(wind.directions, totals, strict=True) if total}
