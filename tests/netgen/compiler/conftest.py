from textwrap import dedent

import pytest


@pytest.fixture
def write(tmp_path):
    """Writes a file into the test's folder, and returns its path."""

    def written(text, name="net.yaml"):
        (tmp_path / name).write_text(dedent(text).lstrip("\n"))
        return tmp_path / name

    return written
