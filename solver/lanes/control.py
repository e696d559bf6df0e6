"""Loops, branches and calls in a kernel. A body is run once, to be recorded.

A Python name bound inside a body means nothing after it: pass values out through a Variable or an array.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from solver.lanes.memory import Integers, Pointer
from solver.lanes.trace import current
from solver.lanes.values import Flag, Index, Mask, Operand, Real, index_text, real_text


class Variable:
    """A Real, or an Index if it starts as an integer, that a loop or a branch may change."""

    def __init__(self, value: Operand) -> None:
        self._is_index = isinstance(value, Index | int)
        self._type = "i64" if self._is_index else current().doubles
        self._address = current().allocate(self._type)
        self.value = value

    @property
    def value(self) -> Any:
        name = current().effect(f"load {self._type}, ptr {self._address}")
        return Index(name) if self._is_index else Real(name)

    @value.setter
    def value(self, value: Operand) -> None:
        text = index_text(value) if self._is_index else real_text(value)
        current().lines.append(f"store {self._type} {text}, ptr {self._address}")


def any_lane(mask: Mask) -> Flag:
    trace = current()
    packed = trace.pure(f"bitcast {trace.bits} {mask.name} to i{trace.width}")
    return Flag(trace.pure(f"icmp ne i{trace.width} {packed}, 0"))


def _continue_if(flag: Flag, otherwise: str) -> None:
    trace = current()
    onward = trace.name()
    trace.lines.append(f"br i1 {flag.name}, label %{onward}, label %{otherwise}")
    trace.label(onward)


@contextmanager
def when(flag: Flag) -> Iterator[None]:
    trace = current()
    after = trace.name()
    _continue_if(flag, after)
    with trace.scope():
        yield
    trace.jump(after)
    trace.label(after)


@contextmanager
def repeat() -> Iterator[Callable[[Flag], None]]:
    """An endless loop. Yields `only_while(flag)`, which leaves it when the flag is false."""
    trace = current()
    top, after = trace.name(), trace.name()
    trace.jump(top)
    trace.label(top)
    with trace.scope():
        yield lambda flag: _continue_if(flag, after)
    trace.jump(top)
    trace.label(after)


def loop(start: Index | int, stop: Index | int | None = None, step: int = 1) -> Iterator[Index]:
    """Like range, but it stays a loop in the compiled kernel."""
    if stop is None:
        start, stop = 0, start
    counter = Variable(Index(index_text(start)))
    with repeat() as only_while:
        index = counter.value
        only_while(index < stop if step > 0 else index > stop)
        yield index
        counter.value = index + step


def claimed(counter: Integers, count: Index | int) -> Iterator[Index]:
    """Loop over those items below `count` that this thread takes from a counter shared with others."""
    with repeat() as only_while:
        item = Index(current().effect(f"atomicrmw add ptr {counter.name}, i64 1 monotonic"))
        only_while(item < count)
        yield item


def call(address: Index, *arguments: Pointer) -> None:
    """Call another compiled kernel, which takes only arrays, by its address."""
    trace = current()
    function = trace.pure(f"inttoptr i64 {address.name} to ptr")
    pointers = ", ".join(f"ptr {argument.name}" for argument in arguments)
    trace.lines.append(f"call void {function}({pointers})")
