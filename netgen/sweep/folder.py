"""A sweep's folder, and its record of how each member ended."""

import json
import threading
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from netgen.report.page import check_room
from netgen.sweep.members import Member
from netgen.sweep.worker import Job
from solver.inputs.errors import InputError
from solver.inputs.files import atomic_write
from solver.inputs.versions import check_version
from solver.run.folder import RunFolder, write_json
from solver.run.locking import lock_folder

FORMAT_VERSION = 1


class SweepFolder:
    def __init__(self, path: str | Path, members: list[Member], description: str = "") -> None:
        self.path, self.members, self.description = Path(path), members, description
        self.record_file, self.table_file = self.path / "sweep.json", self.path / "sweep.csv"
        self.page, self.stop_file = self.path / "report.html", self.path / ".stop"
        self.records: dict[str, dict[str, Any]] = {}
        self._writing = threading.Lock()

    def run_of(self, member: Member) -> Path:
        return self.path / "runs" / member.folder

    def log_of(self, member: Member) -> Path:
        return self.path / "logs" / f"{member.folder}.log"

    def open(self, resume: bool, held: ExitStack) -> None:
        """A member stays done only if its model, network and spectrum are as they were."""
        self._check_room(resume)
        lock_folder(self.path, held)
        finished = self._finished_before()
        for member in self.members:
            is_done = (member.name, member.digest) in finished and RunFolder(
                self.run_of(member)
            ).snapshot_files()
            self.records[member.name] = {
                "name": member.name,
                "folder": self.run_of(member).relative_to(self.path).as_posix(),
                "set": member.varied,
                "digest": member.digest,
                "status": "done" if is_done else "waiting",
                "error": None,
            }
        self._save()
        self.stop_file.unlink(missing_ok=True)
        held.callback(self.stop_file.unlink, missing_ok=True)
        (self.path / "logs").mkdir(exist_ok=True)

    def _check_room(self, resume: bool) -> None:
        if self.record_file.exists():
            if not resume:
                hint = "Continue it with --resume, or choose another folder."
                raise InputError(f"{self.path} already holds a sweep", hint=hint)
        elif found := [
            n for n in ("runs", "models", "logs", "sweep.csv", "report.html") if (self.path / n).exists()
        ]:
            message = f"{self.path} holds {', '.join(found)}, which no sweep wrote"
            raise InputError(message, hint="Choose another folder.")
        check_room(self.page)

    def _finished_before(self) -> set[tuple[str, str]]:
        if not self.record_file.exists():
            return set()
        try:
            stored = json.loads(self.record_file.read_bytes())
            check_version(stored["format_version"], FORMAT_VERSION, self.record_file)
            return {
                (entry["name"], entry["digest"]) for entry in stored["members"] if entry["status"] == "done"
            }
        except (ValueError, LookupError, TypeError):
            return set()  # each run still knows how far it got

    def job(self, member: Member, threads: int) -> Job:
        model = self.path / "models" / f"{member.folder}.yaml"
        with atomic_write(model) as stream:
            stream.write(member.model)
        paths = (model, self.run_of(member), self.log_of(member), self.stop_file)
        model, output, log, stop_file = (path.absolute() for path in paths)
        return Job(model, output, log, stop_file, threads)

    def note(self, member: Member, status: str, error: str | None = None) -> None:
        with self._writing:
            self.records[member.name].update(status=status, error=error)
            self._save()

    def _save(self) -> None:
        write_json(
            self.record_file, {"format_version": FORMAT_VERSION, "members": list(self.records.values())}
        )
