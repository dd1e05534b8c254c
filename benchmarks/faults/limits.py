"""Each stated limit must refuse quickly, with little memory to do it in."""

import hashlib
import lzma
import resource
import time
import zipfile
from pathlib import Path

from benchmarks.faults.children import Child
from fieldapp import FieldappError, Project
from fieldapp.formats import bundle

SPARE_MB, MOST_SECONDS = 600, 5


def sparse(path, start, size):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return path


def written(path, content):
    path.write_bytes(content)
    return path


def signed(path, lines):
    content = bundle.MAGIC + b"1\n" + lzma.compress(lines, preset=0)
    return written(path, content + hashlib.sha256(content).digest())


def swollen_workbook(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 201_000_000)
    return path


def cases(folder):
    def table(path):
        return lambda project: project.import_tables("asl", path)

    def receive(path):
        return lambda project: project.receive(path)

    yield "table over 200 MB", table(sparse(folder / "a.csv", b"date\n", 200_000_001)), "200"
    yield "workbook over 200 MB unzipped", table(swollen_workbook(folder / "b.xlsx")), "200"
    yield (
        "2 million rows",
        table(written(folder / "c.csv", b"date\n" + b"7/1\n" * 2_000_001)),
        "rows",
    )
    yield "1,000 columns", table(written(folder / "d.csv", (b"a," * 1001 + b"a\n") * 2)), "columns"
    yield (
        "50 million cells",
        table(written(folder / "e.csv", (b"1," * 899 + b"1\n") * 56_000)),
        "cells",
    )
    yield (
        "bundle over 500 MB",
        receive(sparse(folder / "f", bundle.MAGIC + b"1\n", 500_000_100)),
        "too large",
    )
    yield (
        "bundle with an endless line",
        receive(signed(folder / "g", b"0" * 60_000_000)),
        "too large",
    )
    yield (
        "project file over 4 GB",
        receive(sparse(folder / "h", b"SQLite format 3\0", 4_000_000_001)),
        "4 GB",
    )
    yield "message over 5 MB", receive(written(folder / "i.txt", b"FA 1/1 " * 800_000)), "i.txt"
    protocol = written(folder / "j.toml", b"#" * 1_000_001)
    yield (
        "protocol over 1 MB",
        lambda _: Project.create(folder / "k", protocol=protocol, year=2022),
        "j.toml",
    )
    yield "text over 32,000 characters", lambda p: p.add("asl", {"comments": "x" * 10**7}), "32,000"
    log = written(folder / "l.log", b"x" * 150_000_000)
    yield "device log with no line end", lambda project: project.load(log), "l.log"
    yield "ten million draws", lambda project: project.estimate("abundance", draws=10**9), "Draws"


def trial(folder):
    path, failures = folder / "camp.fieldapp", []
    Project.create(path, protocol="general", year=2022).close()
    for name, action, expected in cases(folder):

        def attempt(say, action=action):
            project = Project.open(path)
            in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (in_use + SPARE_MB * 10**6, -1))
            try:
                action(project)
            except FieldappError as error:
                say(f"refused: {str(error)[-600:]!r}")

        began = time.perf_counter()
        said, took = " ".join(Child(attempt).wait()), time.perf_counter() - began
        print(f"{name}: {said.partition(':')[0][:8]} in {took:.1f} s", flush=True)
        if not said.startswith("refused") or expected not in said or took > MOST_SECONDS:
            failures.append(f"{name}: {said[-300:] or 'not refused'} ({took:.1f} s)")
    return failures
