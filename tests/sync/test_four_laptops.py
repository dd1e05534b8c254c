"""Whatever four laptops do, once all has been exchanged they agree, and no value has vanished."""

import json
import random
import shutil
from itertools import count

import pytest

from fieldapp import FieldappError, Project
from fieldapp.sync import conflicts, restore
from tests.support import FISH, dump, file_of, rows

STEPS = 70
FIELDS = ("fish_no", "weight_kg", "comments")


class World:
    def __init__(self, folder, seed, monkeypatch):
        self.folder, self.rng, self.numbers = folder, random.Random(seed), count(1)
        self.laptops = [
            Project.create(folder / f"{n}.fieldapp", protocol="general", year=2022, who=f"P{n}")
            for n in range(4)
        ]
        self.bundles, self.backups, self.kept_files = [], [], []
        self.years = [2022, 1999, 2022, 2041]
        self.year = 2022
        # Each value entered, to the values of its field that its author's file held at the time.
        self.saw = {}
        for module in ("log", "merge"):
            monkeypatch.setattr(f"fieldapp.db.{module}.now", self.now)

    def now(self):
        return f"{self.year}-07-{self.rng.randint(10, 20)} 08:00:00"

    def path(self, n):
        return self.folder / f"{n}.fieldapp"

    def new_value(self, n, record, field):
        number = next(self.numbers)
        value = f"c{number}" if field == "comments" else number
        state = file_of(self.laptops[n]).log
        self.saw[record, field, value] = {c.fields.get(field) for c in state.of_record(record)}
        return value

    def some_fish(self, n):
        return self.rng.choice([row["id"] for row in rows(self.laptops[n], "asl")][:3] or [None])

    def add(self, n):
        number = next(self.numbers)
        self.saw[self.laptops[n].add("asl", FISH | {"fish_no": number}), "fish_no", number] = set()

    def edit(self, n):
        if record := self.some_fish(n):
            field = self.rng.choice(FIELDS)
            self.laptops[n].edit(record, {field: self.new_value(n, record, field)})

    def delete(self, n):
        if record := self.some_fish(n):
            self.laptops[n].delete(record)

    def undelete(self, n):
        for record in file_of(self.laptops[n]).log.deleted_records("asl")[:1]:
            if file_of(self.laptops[n]).log.state(record):
                self.laptops[n].undelete(record)

    def change_a_setting(self, n):
        key = self.rng.choice(("limits.rpm_min", "limits.rpm_max"))
        try:
            file_of(self.laptops[n]).change_settings({key: self.rng.randint(1, 5)})
        except FieldappError as error:
            assert "above its maximum" in str(error)

    def load(self, n):
        log = self.folder / "reader.log"
        log.write_text(
            "".join(
                f"TAG: 01 07/12/2022 08:00:0{s}.000 3DD.003BC9A5F2\n"
                for s in range(self.rng.randint(1, 4))
            )
        )
        self.laptops[n].load(log, site=self.rng.choice("AB"))

    def send(self, n):
        self.bundles.append(self.folder / f"{next(self.numbers)}.bundle")
        since = f"{self.year}-07-{self.rng.randint(15, 21)}" if self.rng.random() < 0.5 else None
        self.laptops[n].send(self.bundles[-1], since=since)

    def receive(self, n):
        """Some bundles are never picked, some twice, and in no order."""
        self.laptops[n].receive(
            self.rng.choice([*self.bundles[-4:], self.path(self.rng.randrange(4))])
        )

    def back_up(self, n):
        self.backups.append(self.laptops[n].backup(self.folder / "backups"))

    def replace(self, n, source):
        self.laptops[n].close()
        self.kept_files.append(restore.restore(source, self.path(n)))
        self.laptops[n] = Project.open(self.path(n), who=f"P{n}")

    def restore(self, n):
        if self.backups:
            self.replace(n, self.rng.choice(self.backups))

    def copy_a_file(self, n):
        self.replace(
            n, type(self.folder)(shutil.copy(self.path((n + 1) % 4), self.folder / "stick"))
        )

    def live(self):
        weights = {
            self.add: 2,
            self.edit: 10,
            self.delete: 1,
            self.undelete: 1,
            self.change_a_setting: 1,
        }
        weights |= {
            self.load: 1,
            self.send: 3,
            self.receive: 7,
            self.back_up: 1,
            self.restore: 1,
            self.copy_a_file: 1,
        }
        for step in self.rng.choices(list(weights), list(weights.values()), k=STEPS):
            n = self.rng.randrange(4)
            self.year = self.years[n]
            step(n)

    def exchange_everything(self):
        for laptop in self.laptops:
            sources = [*map(self.path, range(4)), *self.kept_files]
            self.rng.shuffle(sources)
            laptop.receive(sources)


@pytest.mark.parametrize("seed", range(8))
def test_four_laptops_converge_and_lose_nothing(tmp_path, monkeypatch, seed):
    world = World(tmp_path, seed, monkeypatch)
    try:
        world.live()
        world.exchange_everything()
        first, *others = map(dump, world.laptops)
        assert all(other == first for other in others)
        project_file = file_of(world.laptops[0])
        assert project_file.store.waiting_changes() == 0
        disputed = {
            (c["id"], c["field"], c[side])
            for c in conflicts.list_conflicts(project_file)
            for side in ("value", "other_value")
        }
        for record, field, value in world.saw:
            is_current = project_file.log.state(record).values.get(field) == value
            is_seen = any(
                key[:2] == (record, field) and value in seen for key, seen in world.saw.items()
            )
            assert value in [
                change.fields.get(field) for change in project_file.log.of_record(record)
            ]
            assert (
                is_current
                or is_seen
                or (record, field, value) in disputed
                or project_file.log.state(record).is_deleted
            )
        project_file.store.rebuild_tables()
        assert json.dumps(dump(world.laptops[0])) == json.dumps(first)
    finally:
        for laptop in world.laptops:
            laptop.close()
