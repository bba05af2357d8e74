"""report.html: one self-contained page on what came in, what was mended and what was merged."""

from pathlib import Path

from concat_assets.project import Project
from concat_assets.report.page import report_page
from concat_assets.store.database import Database


def write(project: Project, db: Database, folder: Path) -> None:
    (folder / "report.html").write_text(report_page(project.settings, db), encoding="utf-8")
