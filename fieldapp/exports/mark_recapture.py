"""One species' season of marks and recaptures, for BTSPAS and SPAS, as Abundance counts them."""

import math
import re
from collections import Counter
from dataclasses import replace
from importlib.resources import files
from string import Template

import numpy as np

from fieldapp.errors import FieldappError, quoted
from fieldapp.estimates import experiment, marks
from fieldapp.estimates.experiment import Study
from fieldapp.estimates.formulas import darroch, fish_classes, periods
from fieldapp.estimates.formulas.basics import Numbers, Share
from fieldapp.estimates.formulas.fish_classes import FishClass
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.exports.context import ExportContext
from fieldapp.formats.csv_out import csv_text
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.values.codes import species_name
from fieldapp.forms.values.dates import add_days, every_day, season_of, stat_week

_FEWEST_WEEKS = 3


def _inputs(context: ExportContext) -> EstimateInput:
    """A site chooses among the releases only, since the second event is somewhere else."""
    rows = (row for form in CATCH_FORMS for row in context.rows(form))
    if not (tagged := [row for row in rows if row["tag"] or row["pit"] or row["radio_mhz"]]):
        raise FieldappError(
            "The filters leave no tagged fish from a wheel or net. Widen the filters."
        )
    year, chosen = max(season_of(row["date"]) for row in tagged), context.record_filter
    counts = Counter(row["species"] for row in tagged if season_of(row["date"]) == year)
    species = counts.most_common(1)[0][0]
    if len(counts) > 1:
        context.warnings.append(
            f"This export covers {species_name(species)}, the species with the most tags. Use the "
            "species filter to choose another."
        )
    context.includes = replace(chosen, year=year, species=species, site=None).matches
    options = {
        "species": species,
        "year": year,
        "site": chosen.site,
        "first": chosen.first,
        "last": chosen.last,
    }
    season = context.project.in_season(year)
    return EstimateInput(season, None, season.protocol, options, context.progress)


def _size_class(text: str) -> FishClass:
    found = re.fullmatch(r"([0-9]{1,4})? *(?:-|–|to) *([0-9]{1,4})? *(?:mm)?", text.strip())
    least, most = (
        (int(found[1] or 0), int(found[2]) if found[2] else math.inf) if found else (0, math.inf)
    )
    if least > most or (least, most) == (0, math.inf):
        raise FieldappError(
            f"Lengths: {quoted(text)} is not a size class. Enter it in mm, like 350-509, or 510- "
            "for 510 and over."
        )
    return FishClass(least, most + 1)


def _of_class(study: Study, own: FishClass) -> Study:
    """The fish examined are shared out by the lengths of the second event's sample."""
    found = study.experiment
    classes = fish_classes.classes_at([cut for cut in (own.least, own.below) if 0 < cut < math.inf])
    classes = [each for each in classes if each == own or each.among(found.sample)]
    if len(classes) == 1 and own.among(found.sample):
        part = own.part_of(found)
    else:
        part = fish_classes.classify(found, classes, recaptures_in=[own]).parts[classes.index(own)]
    fish = [row for row in study.marks if own.holds(row["length_mm"], row["sex"])]
    return replace(study, experiment=part, marks=fish)


def _study(context: ExportContext) -> Study:
    inputs, notes = _inputs(context), EstimateResult("", "")
    study = experiment.gather(inputs, notes)
    context.warn(
        notes.left_out[marks.USED_BEFORE], "Releases left out because their tag was used before"
    )
    context.warn(
        sum(notes.left_out[why] for why in (marks.NEVER_APPLIED, marks.TOO_EARLY, marks.REPEATED)),
        "Recoveries left out as repeats, or because the tag had not been released yet",
    )
    context.warnings += [words for words in notes.warnings if "dropout" not in words]
    if not study.experiment.counts[2]:
        raise FieldappError(
            f"No tagged fish of {inputs.subject} was recaptured at the {study.design}, so there is "
            "nothing for R to fit. Enter the recaptures, or widen the filters."
        )
    if context.lengths:
        study = _of_class(study, _size_class(context.lengths))
    return study


def _available(study: Study) -> tuple[float, int]:
    """The share of the marks that could be recaptured, and the radios behind it."""
    found = study.experiment
    share = found.entered.value * found.kept_tag.value * (1 - found.dropout.value)
    return (
        share,
        found.dropout.sample_size or found.entered.sample_size or found.kept_tag.sample_size,
    )


def _warn_of_losses(context: ExportContext, study: Study, remedy: str) -> None:
    share, _ = _available(study)
    if share < 1:
        context.warnings.append(
            f"These counts leave out dropout and tag loss, which take {1 - share:.1%} of the "
            f"marks. {remedy}"
        )
    elif study.design != "tower" and context.project.protocol.abundance.design:
        context.warnings.append("These counts leave out dropout. No radio gives a rate for it.")


def _rounded(cells: Numbers) -> Numbers:
    """To whole fish with the same total, since unread tags were shared out in fractions."""
    whole = np.floor(cells + 1e-9)
    order = np.argsort(whole - cells, axis=None, kind="stable")
    whole.flat[order[: round(cells.sum() - whole.sum())]] += 1
    return whole


def _american(day: str) -> str:
    return f"{day[5:7]}/{day[8:]}/{day[:4]}"


def _table(columns: list[str], rows: list[list[object]]) -> bytes:
    # With no byte-order mark, which R would take for part of the first column's name.
    return csv_text(columns, rows).encode()


def _tag_files(study: Study) -> dict[str, bytes]:
    found = study.experiment
    dates = [
        *found.examined,
        *(day for f in study.marks for day in (f["date"], f["seen_on"]) if day),
    ]
    days = every_day(min(dates), max(dates))
    year = season_of(days[0])

    def number(fish: Row) -> str:
        return str(fish["tag"] or fish["pit"] or f"{fish['radio_mhz']:.3f}-{fish['radio_code']}")

    def tags(when: str) -> list[list[object]]:
        dated = sorted((fish for fish in study.marks if fish[when]), key=lambda fish: fish[when])
        return [
            [year, number(fish), _american(fish[when]), stat_week(fish[when])] for fish in dated
        ]

    catch = _rounded(
        np.array([found.examined.get(day, 0) for day in days]) * found.large_enough.value
    )
    return {
        "release_data.csv": _table(
            ["Year", "TagID", "ReleaseDate", "ReleaseStatWeek"], tags("date")
        ),
        "recovery_data.csv": _table(
            ["Year", "TagID", "RecoveryDate", "RecoveryStatWeek"], tags("seen_on")
        ),
        "catch_data.csv": _table(
            ["Year", "Date", "StatWeek", "CdnCommCt"],
            [
                [year, _american(day), stat_week(day), int(n)]
                for day, n in zip(days, catch, strict=True)
            ],
        ),
    }


def btspas(context: ExportContext) -> dict[str, bytes]:
    study = _study(context)
    starts, counts = periods.weekly_counts(study.experiment)
    if counts.is_open.sum() < 2 or len(starts) < _FEWEST_WEEKS:
        context.warnings.append(
            f"BTSPAS needs {_FEWEST_WEEKS} weeks or more, with fish examined in 2 of them, so it "
            "will refuse these files."
        )
    weeks, lags = [stat_week(add_days(start, 6)) for start in starts], _rounded(counts.recaptures)

    def by_week(columns: list[str], rows: Numbers) -> bytes:
        lines = zip(weeks, np.rint(rows).astype(int).tolist(), strict=False)
        return _table(["StatWeek", *columns], [[week, *row] for week, row in lines])

    _warn_of_losses(context, study, "fit.R allows for it.")
    if study.experiment.unread:
        context.warnings.append(
            "Recoveries with no tag number are shared among the release weeks in m2.csv, and are "
            "not in recovery_data.csv."
        )
    share, radios = _available(study)
    script = Template((files("fieldapp.exports") / "fit_btspas.R").read_text("utf-8"))
    return _tag_files(study) | {
        "n1.csv": by_week(["n1"], counts.marks[:, None]),
        "m2.csv": by_week([f"lag{lag}" for lag in range(lags.shape[1])], lags),
        "u2.csv": by_week(["u2"], counts.unmarked[:, None]),
        "fit.R": script.safe_substitute(radios=radios, available=round(share * radios)).encode(),
    }


def spas(context: ExportContext) -> bytes:
    study = _study(context)
    found = replace(study.experiment, entered=Share(), kept_tag=Share())
    strata = periods.tabulate(found, weeks := periods.weeks_of(found))
    seen = _rounded(strata.seen)
    unmarked = np.append(strata.examined - seen.sum(0), 0).clip(min=0)
    matrix = np.vstack([np.column_stack([seen, strata.marks - seen.sum(1)]), unmarked])
    axes = (
        ", ".join(str(stat_week(start)) for start in each)
        for each in (weeks.marking, weeks.recovery)
    )
    context.warnings.append(
        "The matrix has no headings. Its rows are weeks {}, and its columns weeks {}.".format(*axes)
    )
    if np.linalg.matrix_rank(seen) < len(seen):
        best = darroch.best_pooling(strata) or ([0] * len(seen), list(range(seen.shape[1])))
        rows, columns = (", ".join(str(label + 1) for label in labels) for labels in best)
        context.warnings.append(
            f"SPAS will refuse this {len(seen)} by {seen.shape[1]} matrix, or fit it badly, until "
            f"its rows are pooled. Give it row.pool.in = c({rows}) and col.pool.in = c({columns})."
        )
    _warn_of_losses(context, study, "Take that share off the estimate.")
    return "".join(
        ",".join(map(str, row)) + "\r\n" for row in np.rint(matrix).astype(int).tolist()
    ).encode()
