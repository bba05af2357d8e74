"""Real clients, and a new build without the cost of a whole run."""

import subprocess
import time

from concat_assets.marc.columns import records_of
from concat_assets.publish.datestamps import mark_changes, now
from concat_assets.publish.records import PUBLISHED
from concat_assets.publish.stage import publish
from concat_assets_tests.builders import program


def yaz(*commands):
    """What yaz-client prints."""
    script = "\n".join([*commands, "quit", ""])
    done = subprocess.run([program("yaz-client")], input=script.encode(), capture_output=True, timeout=120)
    return done.stdout.decode(errors="replace")


def published(project, *kinds):
    """The records by their 001."""
    with project.store.snapshot() as db:
        frames = [db.query(f"FROM {PUBLISHED[kind]}") for kind in kinds or PUBLISHED]
    return {record.control("001"): record for frame in frames for record in records_of(frame)}


def union_id(project, record_id):
    with project.store.snapshot() as db:
        return db.value("SELECT union_id FROM clusters WHERE record_id = ?", [record_id])


def edit(project, *statements):
    """A build up to its last step, as if the stages had given what the statements do."""
    with project.store.open() as db:
        for statement in statements:
            db.execute(statement)
    mark_changes(project)


def republish(project, *statements):
    edit(project, *statements)
    publish(project)


def retitle(control_number, surname):
    return f"""UPDATE merged_union_file SET digest = uuid(),
        fields = list_transform(fields, lambda f: if(f.tag = '200',
                   struct_update(f, subfields := [{{code: 'a', text: '{surname}'}}]), f))
               WHERE control_number = '{control_number}'"""


def withdraw(control_number):
    return f"DELETE FROM merged_union_file WHERE control_number = '{control_number}'"


def next_second():
    """Datestamps count whole seconds."""
    start = now()
    while now() == start:
        time.sleep(0.02)
