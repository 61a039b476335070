"""Wall time by phase."""

from time import perf_counter


class Stopwatch:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._last = perf_counter()

    def lap(self, phase: str) -> None:
        """Charge the time since the last lap to a phase."""
        now = perf_counter()
        self.seconds[phase] = now - self._last
        self._last = now
