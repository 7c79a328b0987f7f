"""Worker and painter processes that serve one test after another, since each is slow to start."""

import os

from planefatigue.base.subprocesses import Subprocess

_idle = {}


class _Shared(Subprocess):
    """A process that is kept when it is stopped, unless it still owes a reply."""

    key = None
    busy = False

    def send(self, message):
        self.busy = True
        super().send(message)

    def receive(self, timeout=None):
        reply = super().receive(timeout)
        self.busy = reply == "alive"
        return reply

    def stop(self):
        if self.busy:
            return super().stop()
        if self not in _idle.setdefault(self.key, []):
            _idle[self.key].append(self)
        return 0


def shared_subprocess(module, **environment):
    """Stand in for `Subprocess`: take an idle process that was started alike, or start one."""
    inherited = {name: x for name, x in os.environ.items() if not name.startswith("PYTEST_")}
    key = module, frozenset((inherited | environment).items())
    if _idle.get(key):
        return _idle[key].pop()
    process = _Shared(module, **environment)
    process.key = key
    return process
