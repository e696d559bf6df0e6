"""Tables in the docs that a command redraws. Each stands between `<!-- name -->` and `<!-- end -->`."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def fill(page: Path, name: str, text: str) -> None:
    block = f"<!-- {name} -->\n{text}\n<!-- end -->"
    filled, count = re.subn(
        rf"<!-- {name} -->.*?<!-- end -->", lambda _: block, page.read_text("utf-8"), flags=re.S
    )
    assert count == 1, f"{page} has no place for {name}"
    page.write_text(filled, "utf-8")
