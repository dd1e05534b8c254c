"""Quick ways to fill a project with a made-up study."""

from itertools import count

from fieldapp.forms.values.dates import add_days
from tests.support import file_of

SUNDAY = "2022-07-03"  # of stat week 28
FISHERY = {"species": "sockeye", "site": "Canadian fishery"}


def store(project, form, rows, **shared):
    with file_of(project).writing() as batch:
        return [batch.add(form, shared | row) for row in rows]


def week(number, day=0):
    return add_days(SUNDAY, 7 * number + day)


def abundance(project, **options):
    return project.estimate("abundance", draws=100, **options)


def said(found):
    return " ".join((*found["warnings"], *found["advice"]))


def row_of(found, table, **wanted):
    (row,) = (r for r in found["tables"][table] if wanted.items() <= r.items())
    return row


def taku_season(project, catches=(500,) * 4, unread=0, **sampling):
    """Four weeks of 125 marks and 25 recoveries. With 2,000 caught, Chapman's is 9,924.8."""
    tags = count(1)
    for number, catch in enumerate(catches):
        own = [{"tag": str(next(tags))} for _ in range(125)]
        store(project, "wheel_fish", own, date=week(number), species="sockeye", length_mm=550)
        back = [{}] * (unread // 4) + own[unread // 4 : 25]
        store(project, "recovery", back, date=week(number, 3), source="fishery", **FISHERY)
        if catch != "missing":
            store(
                project, "harvest", [{"catch": catch} | sampling], date=week(number, 1), **FISHERY
            )
    return project


def chapman(marked, examined, recaptured):
    return (marked + 1) * (examined + 1) / (recaptured + 1) - 1
