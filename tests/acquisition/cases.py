"""Made-up files that were converted or saved again, and the detections in each."""

from pathlib import Path

from tests.support import rows

CASE_FOLDER = Path(__file__).parents[1] / "fixtures" / "imports"


def in_hex(maker, number):
    return f"{maker:03X}.{number:010X}"


def detections(project):
    return [(row["time"], row["pit"], row["antenna"]) for row in rows(project, "pit_detections")]


CASES = {
    "a10_oregon_resaved_in_excel.csv": [
        ("2026-06-03 22:34:00.000", in_hex(900, 228000000111), None),
        ("2026-06-03 22:35:00.000", in_hex(900, 228000000112), None),
    ],
    "a10_oregon_one_line_resaved.txt": [
        ("2026-06-03 22:34:55.300", in_hex(900, 228000000111), None),
        ("2026-06-03 22:36:00.000", in_hex(900, 228000000112), None),
    ],
    "a11_device_manager_day_first.csv": [
        ("2026-06-03 07:46:24.000", "3DD.003B9ACA65", "01"),
        ("2026-06-14 07:49:31.000", "3DD.003B9ACAFA", "01"),
    ],
    "e1_oregon_converted_tab.txt": [
        ("2026-06-01 10:25:54.970", "0000_0000000100000001", "A3"),
        ("2026-06-01 10:26:13.570", in_hex(900, 226000000123), "A1"),
    ],
    "e2_oregon_quoted.txt": [("2026-06-07 15:59:39.000", in_hex(900, 226000000123), None)],
    "e3_hpr_memory.txt": [
        ("2022-07-26 15:50:03.000", "3DD.003B9ACA65", None),
        ("2022-07-26 15:50:09.000", "3DD.003B9ACAFA", None),
    ],
}
