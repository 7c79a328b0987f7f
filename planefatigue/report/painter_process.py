"""The second process that draws figures. `figures.painter` starts it, and sends it the jobs."""

import gc
from contextlib import suppress

from planefatigue.base.subprocesses import Caller
from planefatigue.report import units
from planefatigue.report.figures.painter import COMPILE


def _serve() -> None:
    caller = Caller()
    gc.disable()  # this process is short-lived
    with suppress(Exception):  # the caller draws the figure again, and reports any error
        # These load now, while the caller is still busy with the analysis.
        import matplotlib.backends.backend_svg  # noqa: F401

        import planefatigue.report.pages.note  # noqa: F401

        while True:
            request = caller.receive()
            if request == COMPILE:
                from planefatigue.fatigue.warm_up import compile_late_kernels

                compile_late_kernels()
            else:
                us_units, job = request
                with units.showing(us_units):
                    caller.send(job())


if __name__ == "__main__":
    _serve()
