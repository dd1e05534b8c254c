"""Commands that start or open a project."""

from contextlib import closing, nullcontext
from pathlib import Path

import click

from fieldapp import risky_places
from fieldapp.cli.common import (
    PATH,
    by_option,
    echo_note,
    echo_table,
    file_argument,
    open_project_file,
    output_option,
)
from fieldapp.errors import FieldappError, quoted, suggest


@click.command("open")
@click.argument("file", type=PATH, required=False)
def open_window(file: Path | None) -> None:
    """Open the window, on FILE or on the last project."""
    from fieldapp.ui.launch import launch

    launch(file)


@click.command()
@click.argument("file", type=PATH, required=False)
@click.option("--protocol", default="", metavar="P", help="Any built-in protocol.")
@click.option(
    "--no-window", is_flag=True, help="Build and print the demo without opening the window."
)
def demo(file: Path | None, protocol: str, no_window: bool) -> None:
    """Build a season of made-up data, and open it."""
    from fieldapp.core import review
    from fieldapp.demo import open_demo
    from fieldapp.forms.catalog import CATCH_OF
    from fieldapp.reports import render
    from fieldapp.reports.catalog import PrintRequest
    from fieldapp.ui.launch import has_display, launch

    with closing(open_demo(file, protocol)) as project:
        path = project.path
        click.echo(f"{project.protocol.name}, season {project.protocol.year}, is in {path}")
        forms = project.forms_in_use()
        echo_table(
            ("form", "records"), ((f.name, str(project.records.count(f.name, {}))) for f in forms)
        )
        click.echo(f"{len(review.findings(project))} problems are waiting in Review.")
        if no_window or not has_display():
            first = next(form for form in forms if form.name not in CATCH_OF)
            pdf = path.with_name(f"{path.stem}-{first.name}.pdf")
            render.print_to(project, PrintRequest(first.name), pdf)
            click.echo(f"The {first.title} form was printed to {pdf}")
            if not no_window:
                echo_note("There is no display, so the window was not opened.")
            return
    launch(path)


@click.command()
@file_argument
@click.option(
    "--protocol", required=True, metavar="NAME|PATH", help="A built-in protocol, or a TOML file."
)
@click.option("--year", type=int, required=True, metavar="Y", help="The current season.")
@click.option(
    "--name", metavar="PROJECT", help="The project's name. Use the same one at every camp."
)
@click.option("--site", metavar="NAME", help="This laptop's site.")
@by_option
def new(
    file: Path, protocol: str, year: int, name: str | None, site: str | None, by: str | None
) -> None:
    """Start a project file. An existing file is never overwritten."""
    from fieldapp.project import Project

    Project.create(file, protocol=protocol, year=year, name=name, site=site, who=by).close()
    echo_note(f"Created {file}.")
    if risk := risky_places.warning_for(file):
        echo_note(f"Warning: {risk}")


_form_option = click.option(
    "--form",
    "forms",
    metavar="FORM",
    multiple=True,
    help="A form for the camp's sidebar. Can be repeated.",
)


@click.command("laptop")
@file_argument
@click.option("--site", "sites", metavar="NAME", multiple=True, help="A camp's. Can be repeated.")
@click.option("--office", is_flag=True, help="The office's.")
@_form_option
def laptop_role(file: Path, sites: tuple[str, ...], office: bool, forms: tuple[str, ...]) -> None:
    """Say whose laptop this is, or with no option show it."""
    from fieldapp.laptop import Role
    from fieldapp.sync import camp_setup

    if office and (sites or forms):
        raise click.UsageError("Give --office, or a camp's --site and --form, not both.")
    with open_project_file(file) as project:
        if office:
            camp_setup.set_up(project, Role(is_office=True))
        elif sites or forms:
            role = camp_setup.camp_role(project, sites or project.role.sites, forms)
            if warning := camp_setup.new_site_warning(project, role):
                echo_note(f"Warning: {warning}")
            camp_setup.set_up(project, role)
        role = project.role
    whose = "The office's" if role.is_office else "Not chosen, so it covers every site"
    click.echo(f"A camp's: {', '.join(role.sites)}" if role.is_camp else whose)


@click.command("camp-copy")
@file_argument
@output_option("The project file to write.")
@click.option(
    "--site", "sites", metavar="NAME", multiple=True, required=True, help="Can be repeated."
)
@_form_option
def camp_copy(file: Path, output: Path, sites: tuple[str, ...], forms: tuple[str, ...]) -> None:
    """Make a copy of the project that opens as this camp's on any laptop."""
    from fieldapp.sync import camp_setup

    with open_project_file(file) as project:
        role = camp_setup.camp_role(project, sites, forms)
        if warning := camp_setup.new_site_warning(project, role):
            echo_note(f"Warning: {warning}")
        camp_setup.make_copy(project, output, role)
    echo_note(f"Made {output}, for {', '.join(role.sites)}.")


@click.command()
@click.argument("form", required=False)
@click.option("--project", "file", type=PATH, metavar="FILE", help="With its own forms and fields.")
def forms(form: str | None, file: Path | None) -> None:
    """List the forms, or one form's fields."""
    from fieldapp.forms import reference

    if file:
        with open_project_file(file) as project:
            protocol = project.protocol
    else:
        protocol = reference.plain_protocol()
    known = protocol.all_forms
    if form is None:
        echo_table(("form", "title", "about"), ((f.name, f.title, f.about) for f in known.values()))
        return
    if form not in known:
        own = "" if file else " For a project's own form, add --project FILE."
        raise FieldappError(f"There is no form {quoted(form)}. {suggest(form, known)}{own}")
    fields = reference.described_fields(known[form], protocol)
    echo_table(("field", "label", "source", "about"), fields)


@click.command("self-check")
@click.argument("file", type=PATH, required=False)
def self_check(file: Path | None) -> None:
    """Test saving, printing, sending and devices on this laptop. Exits with 1 if any fails."""
    from fieldapp import self_check

    with open_project_file(file) if file else nullcontext() as project:
        found = self_check.run(project)
    echo_table(
        ("check", "result", "details"), ((each.name, each.level, each.message) for each in found)
    )
    if any(each.level == self_check.ERROR for each in found):
        raise SystemExit(1)


COMMANDS = (open_window, demo, new, laptop_role, camp_copy, forms, self_check)
