"""A design whose worker fails in the ways that gmsh can. Workers import it from here."""

import os
import signal
import time
from pathlib import Path

from planefatigue import InputError
from planefatigue.model.geometry.design import Design

CRASH, HANG, RAISE, KILLED_ONCE, WORKER_KILLED_ONCE = 1.01, 1.02, 1.03, 1.04, 1.05
INPUT = 1.06


class Faulty(Design):
    def panel(self, values=None):
        fault, mark = values.get("thickness"), Path(self.mark)
        if fault == INPUT:
            null = os.path.samestat(os.fstat(0), os.stat(os.devnull))
            raise InputError("the null device" if null else "a pipe")
        if fault == CRASH:
            os.kill(os.getpid(), signal.SIGKILL)
        if fault == HANG:
            time.sleep(100)
        if fault == RAISE:
            raise MemoryError
        if fault in (KILLED_ONCE, WORKER_KILLED_ONCE) and not mark.exists():
            mark.touch()
            os.kill(os.getpid() if fault == KILLED_ONCE else os.getppid(), signal.SIGKILL)
            time.sleep(100)
        return super().panel(values)
