import zipfile

from tools.kit import lacking


def add_wheel(folder, name, version, *needs):
    lines = [f"Name: {name}", f"Version: {version}", *(f"Requires-Dist: {need}" for need in needs)]
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}-{version}.dist-info/METADATA", "\n".join(lines))


def test_the_kit_wants_what_windows_needs_whatever_system_builds_it(tmp_path):
    add_wheel(tmp_path, "fieldapp", "1", "click>=8", "paper[fast]", "old>=2", "x; extra == 'dev'")
    add_wheel(
        tmp_path, "click", "8", "colorama; platform_system == 'Windows'", "y; os_name == 'posix'"
    )
    add_wheel(tmp_path, "paper", "4", "speedup; extra == 'fast'")
    add_wheel(tmp_path, "old", "1")
    assert lacking(tmp_path, "3.11") == ["colorama", "old>=2", "speedup"]
