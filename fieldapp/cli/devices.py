"""Commands that read devices and their files, or simulate a device."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

import click

from fieldapp import __version__, log_file
from fieldapp.cli.common import (
    PATH,
    by_option,
    echo_json,
    echo_note,
    file_argument,
    json_option,
    open_project_file,
    reason_option,
)
from fieldapp.errors import FieldappError, counted
from fieldapp.files import read_input

if TYPE_CHECKING:
    from fieldapp.devices.events import LiveEvent

_MOST_LISTED = 30
site_option = click.option("--site", metavar="NAME", help="Where the device was installed.")
antenna_option = click.option(
    "--antenna", metavar="NAME", help="The antenna, if the reader does not name it."
)
seconds_option = click.option(
    "--seconds", type=click.FloatRange(0), metavar="N", help="Stop after this many seconds."
)


def clock_options(command: Any) -> Any:
    about = "Time to add to a wrong clock: seconds, -2d3h, or 'SHOWN = TRUE'."
    for name, key, words in (
        ("--to", "last", "The offset ends at this time, by the device's clock."),
        ("--from", "first", "The offset begins at this time, by the device's clock."),
        ("--offset", "offset", about),
    ):
        command = click.option(name, key, metavar="TIME", help=words)(command)
    return command


@click.command()
@file_argument
@click.argument("paths", metavar="LOG...", type=PATH, nargs=-1, required=True)
@site_option
@antenna_option
@clock_options
@click.option(
    "--dates",
    type=click.Choice(["dmy", "mdy"]),
    help="Day first or month first, for a file that does not show which.",
)
@json_option
@by_option
def load(file: Path, paths: tuple[Path, ...], as_json: bool, by: str | None, **given: Any) -> None:
    """Load files from PIT readers and radio receivers. The format is detected automatically."""
    from fieldapp.acquisition import device_logs, log_files

    within = device_logs.span(given["first"], given["last"])
    options = log_files.LoadOptions(
        given["site"], given["antenna"], given["offset"], within, given["dates"]
    )
    with open_project_file(file, by) as project:
        reports = [asdict(report) for report in log_files.load_files(project, paths, options)[0]]
    if as_json:
        echo_json(reports)
    for report in () if as_json else reports:
        click.echo(f"{report['source']} ({report['format']}): {log_files.summary(report)}.")
        if report["first"]:
            echo_note(f"From {report['first']} to {report['last']}.")
        damaged = [f"Damaged: line {n}: {cause}" for n, cause in report["damaged_lines"].items()]
        alarms = [f"Alarm: {text}, {counted(n, 'time')}" for text, n in report["alarms"].items()]
        for lines in (
            damaged,
            alarms,
            [f"Warning: {w}" for w in report["warnings"]],
            report["notes"],
            log_files.other_lines_in_words(report),
        ):
            for line in lines[:_MOST_LISTED]:
                echo_note(line)
            if len(lines) > _MOST_LISTED:
                echo_note(f"... and {len(lines) - _MOST_LISTED:,} more. --json lists them.")
        echo_note(
            f"To change its site or clock, or withdraw it: fieldapp edit-log FILE {report['id']}"
        )


@click.command("edit-log")
@file_argument
@click.argument("log", metavar="ID")
@site_option
@antenna_option
@clock_options
@click.option("--withdraw/--restore", default=None, help="Hide its detections, or show them again.")
@reason_option
@by_option
def edit_log(file: Path, log: str, reason: str | None, by: str | None, **given: Any) -> None:
    """Correct the log of a loaded file or a connection. The device's original data is kept."""
    from fieldapp.acquisition import device_logs
    from fieldapp.core import entry_page

    if all(value is None for value in given.values()):
        raise click.UsageError("Say what to change: --site, --antenna, --offset or --withdraw.")
    with open_project_file(file, by) as project:
        values: dict[str, Any] = {}
        if given["site"] is not None:
            values["site"] = entry_page.read_site(project, given["site"])
        if given["antenna"] is not None:
            values["antenna"] = given["antenna"] or None
        if given["withdraw"] is not None:
            values["is_withdrawn"] = 1 if given["withdraw"] else None
        within = device_logs.span(given["first"], given["last"])
        device_logs.change(project, log, values, given["offset"], within, reason)


@click.command("test-tag")
@file_argument
@click.argument("codes", metavar="CODE...", nargs=-1, required=True)
@click.option("--remove", is_flag=True, help="Count these tags as fish again.")
@by_option
def test_tag(file: Path, codes: tuple[str, ...], remove: bool, by: str | None) -> None:
    """List marker tags, so that their detections are not counted as fish."""
    from fieldapp.acquisition import device_logs

    with open_project_file(file, by) as project:
        device_logs.mark_test_tags(project, codes, not remove)


@contextmanager
def _until_stopped() -> Iterator[threading.Event]:
    """Catch Ctrl+C and SIGTERM, so that there is time to save the last readings."""
    stopped, previous = threading.Event(), {}
    with suppress(ValueError):
        previous = {
            n: signal.signal(n, lambda *_: stopped.set()) for n in (signal.SIGINT, signal.SIGTERM)
        }
    try:
        yield stopped
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _wait(stopped: threading.Event, seconds: float | None) -> None:
    # In short waits, because on Windows Ctrl+C does not interrupt a long one.
    left = float("inf") if seconds is None else seconds
    while left > 0 and not stopped.wait(min(left, 0.2)):
        left -= 0.2


def _echo_event(each: LiveEvent) -> None:
    from fieldapp.devices import events

    if isinstance(each, events.LinkChange):
        echo_note(each.problem or f"Listening on {each.port}.")
        return
    for event in each.events:
        if isinstance(event, events.Detection | events.Measurement | events.GpsFix):
            click.echo(f"{each.at:%Y-%m-%d %H:%M:%S}  {events.describe(event)}")
        elif isinstance(event, events.DamagedLine):
            echo_note(f"{events.describe(event)}: {each.line[:80]!r}")
        elif isinstance(event, events.Note):
            echo_note(event.text)


@contextmanager
def _echoing() -> Iterator[Callable[[list[LiveEvent]], None]]:
    """Print on a thread of its own, since a terminal can be paused or a pipe left unread."""
    waiting: SimpleQueue[list[LiveEvent] | None] = SimpleQueue()

    def echo() -> None:
        for events in iter(waiting.get, None):
            for each in events:
                with suppress(OSError):
                    _echo_event(each)

    (thread := threading.Thread(target=echo, daemon=True)).start()
    try:
        yield waiting.put
    finally:
        waiting.put(None)
        thread.join()


@click.command()
@file_argument
@click.argument("port")
@click.option("--device", required=True, metavar="NAME", help="The kind of device.")
@site_option
@antenna_option
@seconds_option
@click.option("--baud", type=click.IntRange(50), help="Default: the device's usual speed.")
@click.option("--framing", default="8N1", show_default=True)
@click.option("--download", is_flag=True, help="Download an antenna reader's memory.")
@click.option(
    "--dates",
    type=click.Choice(["dmy", "mdy"]),
    default="dmy",
    help="An HPR handheld's date order.",
)
@click.option(
    "--unit",
    type=click.Choice(["g", "kg", "mm", "cm", "in"]),
    help="The unit, if the device sends only a number.",
)
@click.option(
    "--mode",
    type=click.Choice(["reading", "event", "pulse"]),
    help="How a counter or detector reports.",
)
@click.option("--pattern", help="Pattern for the count, an injection, or a detected tag.")
@click.option("--no-tag-pattern", help='Pattern for a detector\'s "no tag" line.')
@click.option("--poll", metavar="COMMAND", help="A command sent every second to ask for the count.")
@click.option(
    "--pin",
    type=click.Choice(["cts", "dsr", "dcd"]),
    help="The pin that carries the pulse. Default: cts.",
)
@click.option(
    "--no-tag-pin",
    type=click.Choice(["cts", "dsr", "dcd"]),
    help='The pin for "no tag". Default: dsr.',
)
@click.option(
    "--debounce-ms",
    type=click.IntRange(1),
    help="Ignore contact bounce for this long. Default: 20.",
)
@by_option
def listen(
    file: Path, seconds: float | None, download: bool, dates: str, by: str | None, **given: Any
) -> None:
    """Store what a device sends on PORT, such as COM3 or socket://192.168.0.7:10001."""
    from fieldapp.acquisition.listener import Listener
    from fieldapp.core import entry_page
    from fieldapp.devices.setup import DeviceSetup

    with (
        open_project_file(file, by) as project,
        log_file.recording(__version__),
        _echoing() as echo,
        _until_stopped() as stopped,
    ):
        chosen = {name: value for name, value in given.items() if value is not None}
        chosen |= {
            "site": entry_page.read_site(project, given["site"]),
            "month_first": dates == "mdy",
        }
        listening = Listener(project, DeviceSetup(**chosen), echo)
        if download:
            listening.transport.ask("download")
        listening.transport.open()
        listening.start()
        try:
            _wait(stopped, seconds)
        finally:
            listening.stop()
    if listening.failure:
        raise FieldappError(listening.failure)
    echo_note(
        "These readings are from a simulator, and are marked as made up."
        if listening.backlog.is_simulated
        else "Stopped."
    )


@click.command()
@click.argument("device")
@click.argument("log", type=PATH, required=False)
@click.option("--socket", "on_socket", is_flag=True, help="Use a loopback socket instead of a pty.")
@click.option(
    "--every", type=click.FloatRange(0), metavar="SECONDS", help="Seconds between readings."
)
@seconds_option
def simulate(
    device: str, log: Path | None, on_socket: bool, every: float | None, seconds: float | None
) -> None:
    """Simulate a device, or replay its LOG. Prints the port to listen on."""
    from fieldapp.devices.simulated_lines import PACE, SimulatedLines
    from fieldapp.devices.simulator import Simulator
    from fieldapp.devices.virtual_ports import new_virtual_port

    script = SimulatedLines(device)
    lines = iter(read_input(log).splitlines(keepends=True)) if log else None
    pace = every if every is not None else 0 if log else PACE.get(device, 3)
    with _until_stopped() as stopped:
        simulator = Simulator(script, new_virtual_port(on_socket), pace, lines)
        try:
            click.echo(simulator.port)
            echo_note(
                f"Simulating a {device}. Its readings are marked as made up. Ctrl+C stops it."
            )
            _wait(stopped, seconds)
        finally:
            simulator.stop()


COMMANDS = (load, edit_log, test_tag, listen, simulate)
