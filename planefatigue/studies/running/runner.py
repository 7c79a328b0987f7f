"""Runs a study's tasks, and keeps each outcome as it arrives so that no work is done twice."""

import json
import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field

from planefatigue.analysis.margins.margin import Margin
from planefatigue.base import progress
from planefatigue.base.cores import thread_count
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.remarks import Remark
from planefatigue.model.checked import Checked, Positive
from planefatigue.studies.running import workers
from planefatigue.studies.study import Study, Task
from planefatigue.studies.variant import Variant

JOURNAL = "finished.jsonl"
_KEY = slice(2, 66)  # where a line of the journal, ["key", {outcome}], has its key


class Running(Checked):
    """The workers of a study, its time-out and its folder. None of these changes a result."""

    jobs: Annotated[int, Field(ge=1, le=1024)] | None
    scheduler: str | None
    timeout: Positive
    folder: Path | None


class Runner(ExitStack):
    """Runs the tasks of a study. Workers start only for a task that the journal does not have."""

    def __init__(self, study: Study, running: Running) -> None:
        super().__init__()
        self.use(study)
        self._running = running
        self._latest: dict[int, Variant] = {}
        self.reused = 0
        self._finished: dict[str, str] = {}
        self._journal = running.folder and running.folder / JOURNAL

    def use(self, study: Study) -> None:
        """Run the tasks of this study from now on, on the same workers."""
        self.study = study
        self._pickled = pickle.dumps(study)

    def start(self) -> None:
        """Start the workers now, so that they are ready. A run that resumes may need none."""
        if not self._finished:
            self._workers.start()

    def __enter__(self) -> Self:
        try:
            if self._journal and self._journal.is_file():
                with self._journal.open(encoding="utf-8", errors="replace") as lines:
                    complete = (line for line in lines if line.endswith("}]\n"))
                    self._finished = {line[_KEY]: line for line in complete}
        except OSError as error:
            raise InputError(
                f"{self._journal}: it cannot be read ({error.strerror}). Give another --out."
            ) from None
        return self

    @cached_property
    def _workers(self) -> workers.Workers:
        running = self._running
        if running.scheduler:
            return self.enter_context(workers.cluster(running.timeout, running.scheduler))
        return self.enter_context(workers.local(running.timeout, running.jobs or thread_count()))

    def _recall(self, task: Task) -> Variant | None:
        try:
            _, outcome = json.loads(self._finished[self.study.key(task)])
            return _variant(task, outcome)
        except (ValueError, TypeError, LookupError):  # not there, or cut short by a kill
            return None

    def _keep(self, task: Task, outcome: dict[str, Any]) -> Variant:
        transient = outcome.pop("transient", False)  # such a failure is tried again next time
        if self._journal and not transient:
            try:
                self._journal.parent.mkdir(parents=True, exist_ok=True)
                with self._journal.open("a", encoding="utf-8") as file:
                    file.write(f"\n{json.dumps([self.study.key(task), outcome])}\n")
            except OSError as error:
                raise InputError(
                    f"{self._journal}: it cannot be written ({error.strerror}). Give another --out."
                ) from None
        return _variant(task, outcome)

    @property
    def latest(self) -> list[Variant]:
        """The variants that the last `run` had finished when it ended, or was interrupted."""
        return [self._latest[i] for i in sorted(self._latest)]

    def run(
        self, tasks: Sequence[Task], stage: str, done: int = 0, total: int = 0
    ) -> list[Variant]:
        """Return the variant of each task, in order.

        Progress is reported under the name `stage`, counting on from `done` out of `total`.
        """
        variants = {i: variant for i, task in enumerate(tasks) if (variant := self._recall(task))}
        self._latest = variants
        self.reused += len(variants)
        waiting = [i for i in reversed(range(len(tasks))) if i not in variants]
        submitted: dict[Future[dict[str, Any]], int] = {}
        retried: set[int] = set()
        while waiting or submitted:
            pool = self._workers
            while waiting and len(submitted) < 3 * pool.slots:
                i = waiting.pop()
                with _cluster_failures():
                    submitted[pool.submit(self._pickled, tasks[i])] = i
            progress.tell(stage, done + len(variants), total or len(tasks))
            finished = wait(submitted, timeout=1, return_when=FIRST_COMPLETED).done
            if not finished:
                with _cluster_failures():
                    pool.check()  # Dask keeps a task for ever when its last worker has gone
            for future in finished:
                i = submitted.pop(future)
                with _cluster_failures():
                    error = future.exception()
                    if error and not isinstance(error, ComputationError) and i not in retried:
                        retried.add(i)  # Dask fails a result whose worker goes as it is fetched
                        waiting.append(i)
                        continue
                    outcome = future.result()
                variants[i] = self._keep(tasks[i], outcome)
        if tasks:
            progress.tell(stage, done + len(variants), total or len(tasks))
        return [variants[i] for i in range(len(tasks))]


@contextmanager
def _cluster_failures() -> Iterator[None]:
    try:
        yield
    except ComputationError:
        raise
    except Exception as error:  # only the cluster itself can fail here
        raise ComputationError(
            f"the cluster failed ({str(error) or type(error).__name__}). {workers.RESUME}"
        ) from None


def _variant(task: Task, outcome: dict[str, Any]) -> Variant:
    remarks = tuple(Remark(*row) for row in outcome.pop("remarks", ()))
    margins = tuple(Margin(*row) for row in outcome.pop("margins", ()))
    variant = Variant(values=task.values, design=task.design, **outcome)
    return replace(variant, remarks=remarks, margins=margins)
