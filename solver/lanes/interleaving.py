"""Reorder straight-line code so that independent chains of arithmetic overlap.

A rate law is one long chain (log, product, exp), and a processor looks too short a way ahead to find the next.
"""

import re

LOOK_AHEAD = 60.0  # cycles by which a result's use may be put off; more only spills registers
ISSUE = 0.5  # cycles per instruction
FREE = ("getelementptr", "bitcast", "fneg", "load", "shufflevector", "insertelement")
NAME = re.compile(r"%v\d+")


def interleaved(lines: list[str]) -> list[str]:
    """For code that never loads what it has stored, since a store may move past a later load."""
    ready: dict[str, float] = {}
    clock, timed = 0.0, []
    for name, instruction, line in _live(lines):
        latency = _latency(instruction)
        clock += ISSUE if latency else 0.0
        start = max([clock, *(ready.get(operand, 0.0) for operand in NAME.findall(instruction))])
        ready[name] = max(start, min(start + latency, clock + LOOK_AHEAD))
        timed.append((start, line))
    return [line for _, line in sorted(timed, key=lambda pair: pair[0])]


def _live(lines: list[str]) -> list[tuple[str, str, str]]:
    """(result, instruction, line) for each line that some store needs."""
    needed: set[str] = set()
    kept = []
    for line in filter(None, reversed(lines)):
        name, _, instruction = line.rpartition(" = ")
        if not name or name in needed:
            needed.update(NAME.findall(instruction))
            kept.append((name, instruction, line))
    return kept[::-1]


def _latency(instruction: str) -> float:
    if instruction.startswith(FREE):
        return 0.0
    if instruction.startswith("fdiv") or "sqrt" in instruction:
        return 15.0
    return 4.0 if instruction.startswith(("fmul", "call")) else 2.0
