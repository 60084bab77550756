"""Give each job an idle worker, or a new one. Snakemake decides how many jobs run at once."""

import json
import sys
import threading
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Listener
from typing import Any

from catchbook.pipeline.workers import on_interrupt
from catchbook.pipeline.workers.worker import Worker

# The libraries that take longest to import, by the rules that each worker is first in line for.
_AHEAD = {
    ("fit", "tables"): ("pandas", "jax", "pydantic.main"),
    ("figures", "diagnose"): ("pandas", "pydantic.main", "matplotlib.figure", "jinja2"),
}


class Server:
    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._serving: list[threading.Thread] = []
        self._lock = threading.Lock()
        self._closing = threading.Event()

    def listen(self, listener: Listener) -> None:
        for rules, libraries in _AHEAD.items():  # while Snakemake is still planning
            with self._lock:
                if not self._closing.is_set():
                    self._idle.append(Worker(rules, libraries))
        while not self._closing.is_set():
            with suppress(AuthenticationError, EOFError, OSError):
                thread = threading.Thread(target=self._serve, args=(listener.accept(),))
                thread.start()
                self._serving.append(thread)

    def close(self) -> None:
        self._closing.set()
        for thread in self._serving:
            thread.join()
        with self._lock:
            for worker in self._idle:
                worker.stop()

    def _serve(self, client: Any) -> None:
        with client, suppress(BrokenProcessPool, EOFError, OSError):
            subject, rule, environment, job = client.recv()
            worker = self._take(subject, rule) or Worker()
            succeeded = None
            worker.assign(subject, rule, environment)
            try:
                # A client says nothing more, so anything to read means that it has gone.
                succeeded = worker.run(job, lambda: self._closing.is_set() or client.poll())
            finally:
                if succeeded and worker.can_serve:
                    with self._lock:
                        self._idle.append(worker)
                else:
                    worker.stop()
            client.send(succeeded)

    def _take(self, subject: str | None, rule: str) -> Worker | None:
        """Best is one that has compiled for this stock, then one that knows the rule."""
        with self._lock:
            alive = [worker for worker in reversed(self._idle) if worker.can_serve]
            if not alive:
                return None
            best = max(alive, key=lambda worker: (subject in worker.subjects, rule in worker.rules))
            self._idle.remove(best)
            return best


def main() -> None:
    on_interrupt(lambda *_: None)
    key = sys.stdin.readline().strip()
    server = Server()
    try:
        listener = Listener(authkey=key.encode(), backlog=128)
    except OSError:
        return  # With no address, the jobs run by themselves.
    threading.Thread(target=server.listen, args=(listener,), daemon=True).start()
    print(json.dumps(listener.address), flush=True)
    sys.stdin.read()
    server.close()


if __name__ == "__main__":
    main()
