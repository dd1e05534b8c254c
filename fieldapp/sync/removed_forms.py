"""Bringing back a form that one laptop removed while another was still using it."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.db.store import setting_id
from fieldapp.forms.protocol_file import join_key, split_key


def bring_back(project: ProjectFile, batch: Batch) -> list[str]:
    """Inside the receive's transaction. Returns what it did, in words."""
    log, found = project.log, []
    for name in log.waiting_for_forms():
        if not (titled := log.of_record(setting_id(join_key("own_forms", name, "title")))):
            continue
        for record in log.deleted_records("settings"):
            state = log.state(record)
            path = split_key(state.values.get("key", "")) if state else []
            is_its_own = path[:2] in (["own_forms", name], ["fields", name])
            if is_its_own and log.of_record(record)[-1].batch == titled[-1].batch:
                batch.undelete(record)
        log.follow_settings()
        if name in project.forms:
            found.append(f"Form {project.form(name).title} is kept, since it has records")
    return found
