"""The codes at the head of an ASL sheet. One that is not known for its fish is left blank."""

from collections.abc import Sequence

from fieldapp.forms.catalog import CATCH_FORMS, FORMS, asl
from fieldapp.forms.form import Form, Row
from fieldapp.forms.protocol import EntrySettings, Protocol, SiteDetails
from fieldapp.forms.values.base import normalize_name, number_key
from fieldapp.forms.values.codes import Species, species_name

# From Appendix B of ADF&G's sockeye plan (Bednarski and others, 2022).
_FISH_WHEEL, _MID_EYE_TO_FORK = "8", "2"
_SPECIES = {name: str(code) for code, name in enumerate(Species.ONE_DIGIT["adfg"], 1)}
_PLACE = ("district", "subdistrict", "stream")


def is_coded(protocol: Protocol, form: Form) -> bool:
    return form.name == asl.ASL.name and bool(protocol.asl_header or protocol.gear_codes)


def _gear_codes(protocol: Protocol) -> dict[str, str]:
    """`asl_header.gear` does not say which gear it is for, but it can be only one."""
    code = protocol.asl_header.get("gear")
    if not code:
        return dict(protocol.gear_codes)
    used = [FORMS[name].title.lower() for name in CATCH_FORMS if name in protocol.forms]
    usual = protocol.entry.get(asl.ASL.name, EntrySettings()).start_with.get("gear")
    if number_key(code) == _FISH_WHEEL:
        usual = "fish wheel"
    return {usual or (used[0] if len(used) == 1 else ""): code, **protocol.gear_codes}


def _of_fish(protocol: Protocol, fish: Sequence[Row]) -> dict[str, str]:
    """The fish of one sheet have one site, species and gear."""
    gears = {normalize_name(gear): code for gear, code in _gear_codes(protocol).items()}
    codes = {
        "species": _SPECIES.get(fish[0]["species"], ""),
        "gear": gears.get(normalize_name(fish[0]["gear"] or ""), ""),
    }
    if code := protocol.asl_header.get("length_type"):
        types = {row["length_type"] for row in fish} - {None}
        is_right = types <= {"METF"} if number_key(code) == _MID_EYE_TO_FORK else len(types) <= 1
        codes["length_type"] = code if is_right else ""
    if stream := protocol.sites.get(fish[0]["site"], SiteDetails()).stream_code:
        parts = stream.split("-", 2) if stream.count("-") >= 2 else ["", "", stream]
        codes |= {k: v for k, v in zip(_PLACE, parts, strict=True) if k in protocol.asl_header}
    return codes


def boxes(protocol: Protocol, form: Form, fish: Sequence[Row]) -> list[tuple[str, str]]:
    """With no fish, those of a blank sheet."""
    if not is_coded(protocol, form):
        return []
    own = _of_fish(protocol, fish) if fish else {"species": "", "gear": ""}
    codes = {"species": "", **protocol.asl_header, **own}
    return [
        (key.replace("_", " ").capitalize() + (" code" if key in form.entered else ""), text)
        for key, text in codes.items()
    ]


def legend(protocol: Protocol, form: Form) -> list[tuple[str, str]]:
    if not is_coded(protocol, form):
        return []
    species = ", ".join(f"{code} {species_name(name)}" for name, code in _SPECIES.items())
    gears = ", ".join(f"{code} {gear}".strip() for gear, code in _gear_codes(protocol).items())
    is_metf = number_key(protocol.asl_header.get("length_type", "")) == _MID_EYE_TO_FORK
    length = f"{_MID_EYE_TO_FORK} mid-eye to fork" if is_metf else ""
    known = {"Species code": species, "Gear code": gears, "Length type code": length}
    return [(label, codes) for label, codes in known.items() if codes]
