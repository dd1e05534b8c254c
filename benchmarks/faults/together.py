"""The window, a listener and commands all writing one file, with faults at random moments."""

import importlib
import logging
import os
import random
import resource
import shutil
import signal
import sqlite3
import tempfile
import time
from collections import Counter
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from benchmarks.faults import actors
from benchmarks.faults.children import Child
from fieldapp import Project, laptop
from fieldapp.devices.virtual_ports import PtyPort
from fieldapp.errors import DamagedFile

FAULTS_A_ROUND, LINE_SECONDS, MEAN_WAIT_SECONDS = 100, 0.04, 0.25
KINDS = {"pause": 30, "kill": 25, "lock": 22, "full disk": 12, "unplug": 6, "half line": 5}
# Imported before forking, so that a killed process is back at work in a moment.
_PRELOADED = (
    "sqlite_utils fieldapp.ui.entry.list_page fieldapp.ui.today.page fieldapp.daily.day_view "
    "fieldapp.acquisition.device"
)


class Sender:
    """A device, which sends whether or not anyone is listening."""

    def __init__(self, device, line, shown_as):
        self.device, self._line, self._shown_as = device, line, shown_as
        self.wire = PtyPort()
        self.sent, self.is_on, self.silent_until = {}, False, 0.0
        self._unplugged_for = set()

    def send(self):
        if self.is_on and time.monotonic() >= self.silent_until:
            number = len(self.sent) + 1
            self.wire.write(self._line(number).encode())
            self.sent[self._shown_as(number)] = datetime.now().isoformat(" ", "seconds")
        self.wire.read()

    def break_off(self, seconds):
        if self.is_on and time.monotonic() >= self.silent_until:
            self.wire.write(self._line(len(self.sent) + 1)[:-3].encode())
            self.silent_until = time.monotonic() + seconds

    def unplug(self, reason):
        self._unplugged_for.add(reason)
        self.wire.unplug()

    def plug(self, reason):
        if self._unplugged_for == {reason}:
            self.wire.plug()
        self._unplugged_for.discard(reason)


class Round:
    """One project file, from its creation to the check of what it holds."""

    def __init__(self, folder, empty, rng, is_small_disk):
        self._folder, self._rng, self._is_small_disk = folder, rng, is_small_disk
        self.path = Path(shutil.copy(empty, folder / "camp.fieldapp"))
        (others := folder / "others").mkdir()
        shutil.copy(empty, others)
        os.environ["FIELDAPP_HOME"] = str(folder / "laptop")
        laptop.remember("sounds", False)
        self.senders = {
            "window": Sender(
                "is1001",
                lambda n: f"TAG: 01 07/12/2022 09:00:00.000 3DD.{n:010X}\r\n",
                lambda n: f"Tag 3DD.{n:010X}",
            ),
            "listen": Sender("counter", lambda n: f"CNT {n}\r\n", lambda n: f"Counter at {n:,}"),
        }
        self._work = {
            "window": partial(actors.window, self.path, self.senders["window"].wire.port, others),
            "listen": partial(actors.listen, self.path, self.senders["listen"].wire.port),
            "add": partial(actors.add_fish, self.path),
            "files": partial(actors.take_files, self.path, others),
        }
        self._running, self._later, self._lockers = {}, [], []
        self._is_full, self._had_room_since = False, 0.0
        self.said, self.shown = [], set()
        self.mid_write = 0

    def _fork(self, work):
        def detached(say):
            # Or a copy of the wire held here would keep it from being unplugged.
            for end in (end for sender in self.senders.values() for end in sender.wire._ends):
                os.close(end)
            logging.getLogger().addHandler(logging.NullHandler())
            work(say)

        return Child(detached)

    def _start(self, name):
        if name in self.senders:
            self.senders[name].plug("killed")
        self._running[name] = self._fork(self._work[name])
        self._limit_files()

    def _hear(self, name, lines):
        for line in lines:
            self.said.append(line)
            if line.startswith("Listening"):
                self.senders[name].is_on = True
            # With no room on any disk, a reading is shown with a warning that it is not safe.
            if not self._is_full and time.monotonic() > self._had_room_since + 0.5:
                self.shown.add(line.rpartition("  ")[2])

    def _after(self, seconds, action):
        self._later.append((time.monotonic() + seconds, action))

    def _tick(self):
        now = time.monotonic()
        due = [each for each in self._later if each[0] <= now]
        self._later = [each for each in self._later if each[0] > now]
        for _, action in due:
            action()
        for sender in self.senders.values():
            sender.send()
        for name, child in self._running.items():
            self._hear(name, child.lines_so_far())
        time.sleep(LINE_SECONDS)

    def _run_for(self, seconds):
        until = time.monotonic() + seconds
        while time.monotonic() < until:
            self._tick()

    def _run_until(self, is_so, seconds=120):
        give_up = time.monotonic() + seconds
        while not is_so() and time.monotonic() < give_up:
            self._tick()

    # Each fault returns whether it could be caused just now.

    def _seconds(self):
        """Mostly brief, and now and then longer than any of the program's own waits."""
        return self._rng.uniform(3, 6) if self._rng.random() < 0.04 else self._rng.uniform(0, 0.5)

    def _victim(self):
        # Less often those with a device, or outages would cover so much that they excuse any loss.
        name = self._rng.choices(list(self._work), (1, 1, 4, 3))[0]
        return name if name in self._running else None

    def pause(self):
        if name := self._rng.choice(list(self._running) or [None]):
            child = self._running[name]
            os.kill(child.pid, signal.SIGSTOP)
            self._after(
                self._seconds(),
                lambda: self._running.get(name) is child and os.kill(child.pid, signal.SIGCONT),
            )
        return name

    def kill(self):
        if name := self._victim():
            self.mid_write += Path(f"{self.path}-journal").exists()
            self._hear(name, self._running.pop(name).kill())
            if name in self.senders:
                self.senders[name].unplug("killed")  # a port's buffer goes with its reader
            self._after(self._rng.uniform(0, 0.3), partial(self._start, name))
        return name

    def lock(self):
        how, seconds = self._rng.choice(("DEFERRED", "IMMEDIATE", "EXCLUSIVE")), self._seconds()

        def hold(say):
            with suppress(sqlite3.OperationalError):
                other = sqlite3.connect(self.path, timeout=1, isolation_level=None)
                other.executescript(f"BEGIN {how}; SELECT count(*) FROM asl")
                time.sleep(seconds)

        self._lockers.append(self._fork(hold))
        return True

    def full_disk(self):
        if self._is_full:
            return False
        self._set_full(True)
        self._after(self._seconds(), partial(self._set_full, False))
        return True

    def _set_full(self, is_full):
        self._is_full, self._had_room_since = is_full, time.monotonic()
        self._limit_files()
        filler = self._folder / "filler"
        if is_full and self._is_small_disk:
            with suppress(OSError), filler.open("wb", buffering=0) as file:
                os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(self._folder).free)
                while file.write(bytes(1 << 22)):
                    pass
        elif not is_full:
            filler.unlink(missing_ok=True)

    def _limit_files(self):
        """Without a small disk to fill, no file can be written past a random point."""
        most = self._rng.choice((0, 5000, 300_000)) if self._is_full else -1
        for child in () if self._is_small_disk else self._running.values():
            with suppress(ProcessLookupError):
                resource.prlimit(child.pid, resource.RLIMIT_FSIZE, (most, -1))

    def unplug(self):
        sender, reason = self._rng.choice(list(self.senders.values())), object()
        sender.unplug(reason)
        self._after(self._rng.uniform(0, 0.3), partial(sender.plug, reason))
        return True

    def half_line(self):
        self._rng.choice(list(self.senders.values())).break_off(self._rng.uniform(0, 3))
        return True

    def _wait_until_all_work(self):
        before = len(self.said)
        wanted = ("saved one", "saved many", "Tag 3DD", "Counter at")
        self._run_until(lambda: all(w in "\n".join(self.said[before:]) for w in wanted))
        return [f"no more “{w}”" for w in wanted if w not in "\n".join(self.said[before:])]

    def play(self, count):
        """Returns the faults caused, by kind, and anything that had stopped working."""
        caused = Counter()
        try:
            for name in self._work:
                self._start(name)
            stuck = self._wait_until_all_work()
            while caused.total() < count:
                kind = self._rng.choices(list(KINDS), KINDS.values())[0]
                caused[kind] += bool(getattr(self, kind.replace(" ", "_"))())
                self._run_for(self._rng.expovariate(1 / MEAN_WAIT_SECONDS))
            self._run_until(lambda: not self._later)
            stuck += self._wait_until_all_work()
        finally:
            for name, child in self._running.items():
                self._hear(name, child.kill())
            for child in self._lockers:
                child.kill()
            for sender in self.senders.values():
                sender.wire.close()
        return caused, stuck


def stored_in(path):
    """The file is opened by fieldapp first, as it would be the next morning."""
    with Project.open(path) as project:
        fish = project._file.records.find("asl", {})
        project._file.store.rebuild_tables()
        is_whole = fish == project._file.records.find("asl", {})
    with closing(sqlite3.connect(path)) as db:
        is_whole &= db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        readings = Counter(f"Tag {pit}" for (pit,) in db.execute("SELECT pit FROM pit_reads"))
        readings.update(
            f"Counter at {value:,.0f}" for (value,) in db.execute("SELECT value FROM other_reads")
        )
        outages = db.execute("SELECT device, began, ended FROM device_outages").fetchall()
    return is_whole, Counter(row["comments"] for row in fish), readings, outages


def faults_in(played, totals):
    try:
        is_whole, fish, readings, outages = stored_in(played.path)
    except DamagedFile as damage:
        yield str(damage)
        return
    if not is_whole:
        yield "the file is damaged, or its tables differ from its log"
    yield from (line for line in played.said if line.startswith("CRASHED"))
    saved = {line.split()[1] for line in played.said if line.startswith("saved ")}
    yield from (f"lost: {name}" for name in saved - fish.keys())
    for name, count in fish.items():
        if count != (1 if name.startswith("one") else actors.ROWS):
            yield f"{name} has {count} rows"
    totals["records"] += sum(fish[name] for name in saved)
    for sender in played.senders.values():
        gaps = [(began, ended) for device, began, ended in outages if device == sender.device]
        if sum(ended is None for _, ended in gaps) > 1:
            yield f"an outage of the {sender.device} was never ended"
        for line, at in sender.sent.items():
            is_in_outage = any(began <= at <= (ended or "~") for began, ended in gaps)
            count = readings.pop(line, 0)
            totals.update(sent=1, stored=count, covered=is_in_outage)
            if count > 1 or (count == 0 and (line in played.shown or not is_in_outage)):
                yield f"{line}, sent at {at}, was stored {count} times"
    yield from (f"{line} was never sent" for line in readings)


def trial(folder, count, seed=1):
    """To fill a real disk, name a folder on a small one in FIELDAPP_SMALL_DISK."""
    for name in _PRELOADED.split():
        importlib.import_module(name)
    logging.getLogger("fieldapp").addHandler(logging.NullHandler())
    small_disk, home = os.environ.get("FIELDAPP_SMALL_DISK"), os.environ.get("FIELDAPP_HOME", "")
    Project.create(empty := folder / "empty.fieldapp", protocol="general", year=2022).close()
    rng, failures, caused, totals = random.Random(seed), [], Counter(), Counter()
    while caused.total() < count:
        with tempfile.TemporaryDirectory(dir=small_disk or folder) as name:
            played = Round(Path(name), empty, rng, bool(small_disk))
            faults, stuck = played.play(min(FAULTS_A_ROUND, count - caused.total()))
            caused += faults
            totals["mid_write"] += played.mid_write
            failures += [f"together: {fault}" for fault in (*stuck, *faults_in(played, totals))]
    os.environ["FIELDAPP_HOME"] = home
    print(
        f"together: {caused.total():,} faults {dict(caused)}, {totals['mid_write']} kills in "
        f"mid-write; {totals['records']:,} confirmed records; {totals['sent']:,} lines sent, "
        f"{totals['stored']:,} stored, {totals['covered']:,} sent during an outage",
        flush=True,
    )
    return failures
