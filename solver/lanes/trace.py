"""The record of one kernel, as lines of LLVM assembly."""

from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Trace:
    """Collects instructions, and gives a repeated pure one its earlier result."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.doubles = f"<{width} x double>"
        self.words = f"<{width} x i64>"
        self.bits = f"<{width} x i1>"
        self.header: dict[str, str] = {}  # declarations and constant tables, by symbol
        self.stack: list[str] = []
        self.lines: list[str] = []
        self._known: ChainMap[str, str] = ChainMap()
        self._count = 0

    def name(self) -> str:
        self._count += 1
        return f"v{self._count}"

    def effect(self, instruction: str) -> str:
        """Record an instruction whose result depends on when it runs."""
        result = f"%{self.name()}"
        self.lines.append(f"{result} = {instruction}")
        return result

    def pure(self, instruction: str) -> str:
        if instruction not in self._known:
            self._known[instruction] = self.effect(instruction)
        return self._known[instruction]

    def knows(self, instruction: str) -> bool:
        return instruction in self._known

    def intrinsic(self, name: str, *arguments: str) -> str:
        """Call one of LLVM's element-wise functions of doubles."""
        symbol = f"@llvm.{name}.v{self.width}f64"
        if symbol not in self.header:
            types = ", ".join([self.doubles] * len(arguments))
            self.header[symbol] = f"declare {self.doubles} {symbol}({types})"
        typed = ", ".join(f"{self.doubles} {argument}" for argument in arguments)
        return self.pure(f"call {self.doubles} {symbol}({typed})")

    def allocate(self, kind: str) -> str:
        result = f"%{self.name()}"
        self.stack.append(f"{result} = alloca {kind}")
        return result

    def jump(self, label: str) -> None:
        self.lines.append(f"br label %{label}")

    def label(self, label: str) -> None:
        self.lines.append(f"{label}:")

    @contextmanager
    def scope(self) -> Iterator[None]:
        """A region that may not run, so that its results cannot be reused after it."""
        self._known = self._known.new_child()
        yield
        self._known = self._known.parents


_active: ContextVar[Trace] = ContextVar("trace")
current = _active.get


@contextmanager
def tracing(width: int) -> Iterator[Trace]:
    trace = Trace(width)
    token = _active.set(trace)
    try:
        yield trace
    finally:
        _active.reset(token)
