"""Setting a laptop up as a camp's or the office's, and making a file for a camp to start with."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path

from fieldapp.core import entry_page, roles
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.store import Store
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.files import replacing, safe_name
from fieldapp.forms import ids
from fieldapp.forms.catalog import CATCH_OF
from fieldapp.forms.form import Form
from fieldapp.forms.protocol_file import join_key
from fieldapp.forms.values.base import normalize_name
from fieldapp.laptop import Role
from fieldapp.sync.changed_settings import UNACKNOWLEDGED


def own_forms(project: ProjectFile) -> list[Form]:
    """Those in a laptop's sidebar. A camp always has the ones that it has entered records on."""
    role, own = project.role, project.own().records

    def is_own(form: Form) -> bool:
        is_chosen = form.name in role.forms if role.forms else not form.is_for_office
        is_used = form.is_dated and not form.is_for_office and own.find(form.name, {}, limit=1)
        return is_chosen or bool(is_used)

    return [form for form in project.form_pages() if not role.is_camp or is_own(form)]


def camp_role(project: ProjectFile, texts: Sequence[str], forms: Sequence[str] = ()) -> Role:
    """A site that the project already has keeps its spelling."""
    known = {normalize_name(site): site for site in entry_page.known_sites(project)}
    typed = filter(None, (entry_page.read_site(project, text) for text in texts))
    sites = tuple(dict.fromkeys(known.get(normalize_name(site), site) for site in typed))
    if not sites:
        raise FieldappError("Enter the camp's site.")
    pages = (CATCH_OF.get(name, name) for name in forms)
    return Role(sites, forms=tuple(project.form(name).name for name in pages))


def new_site_warning(project: ProjectFile, role: Role) -> str:
    """A camp set up under a slip of the finger would be a site of its own all season."""
    known = entry_page.known_sites(project)
    new = [site for site in role.sites if site not in known]
    if not known or not new:
        return ""
    near = suggest(new[0], known).partition("Use one of")[0]
    return f"{quoted(new[0])} is not yet a site in this project. {near}".strip()


def _list_sites(project: ProjectFile, role: Role) -> None:
    listed = project.protocol.sites
    if new := [join_key("sites", site) for site in role.sites if listed and site not in listed]:
        project.change_settings({key: {} for key in new}, "A camp was set up there")


def set_up(project: ProjectFile, role: Role) -> None:
    _list_sites(project, role)
    project.set_role(role)


def copy_name(project: ProjectFile, site: str) -> str:
    return f"{safe_name(f'{project.protocol.name} {site}')}{project.path.suffix}"


def make_copy(project: ProjectFile, path: Path, role: Role) -> None:
    """The whole project, marked so that it opens as this camp's on any laptop."""
    if path.exists():
        raise FieldappError(
            f"{path} already exists, and a camp's copy never overwrites a file. Use another name."
        )
    with replacing(path) as partial:
        _list_sites(project, role)
        with project.writing() as batch:
            roles.list_camp(batch, project.records, role.sites)
        project.store.copy_to(partial)
        with closing(Store.open(partial)) as copy:
            made_for = replace(role, copy=ids.random_id(ids.RECORD))
            copy.start_afresh(
                {roles.MADE_FOR: asdict(made_for), UNACKNOWLEDGED: None, roles.IS_NEW: None}
            )
