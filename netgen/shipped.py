"""Where the shipped files and templates are: inside the package in a wheel, beside it in a checkout."""

import re
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def data_folder(name: str) -> Path:
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


def shipped_networks() -> dict[str, Path]:
    return {path.stem: path for path in sorted(data_folder("networks").glob("*.yaml"))}


def shipped_pieces() -> dict[str, Path]:
    return {path.stem: path for path in sorted(data_folder("networks").glob("pieces/*.yaml"))}


def shipped_zones() -> dict[str, Path]:
    return {path.stem: path for path in sorted((PACKAGE / "zone" / "examples").glob("*.yaml"))}


def shipped_files(kind: str) -> dict[str, Path]:
    """The networks, pieces, zones or models by name, with model-2 before model-10."""
    from solver.model.loading import shipped_models

    def order(path: Path) -> tuple[Path, str]:
        return path.parent, re.sub(r"\d+", lambda digits: digits[0].zfill(6), path.stem)

    paths = {
        "networks": shipped_networks().values(),
        "pieces": shipped_pieces().values(),
        "zones": shipped_zones().values(),
        "models": shipped_models().values(),
    }[kind]
    return {path.stem: path for path in sorted(paths, key=order)}


def description_of(path: Path) -> str:
    """Only that entry is parsed, since some pieces hold long tables."""
    from solver.inputs.documents import parse_document

    entry = re.search(r"^description:.*(?:\n +.*)*", path.read_text("utf-8"), re.MULTILINE)
    return " ".join(parse_document(entry[0]).data["description"].split()) if entry else ""
