"""concat convert"""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class SourceFormat(StrEnum):
    marc21 = "marc21"
    irbis = "irbis"
    unimarc = "unimarc"


def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file, a folder or a quoted glob.")],
    source_format: Annotated[SourceFormat, typer.Option("--from", help="The format of the records.")],
    output: Annotated[
        Path,
        typer.Option("--output", metavar="FILE", help="MARCXML if it ends in .xml, ISO 2709 if in .mrc."),
    ],
    encoding: Annotated[str | None, typer.Option(help="Needed only where the bytes do not tell it.")] = None,
    language: Annotated[
        str, typer.Option(help="The language of cataloguing of records that state none.")
    ] = "ukr",
) -> None:
    """Convert records to UNIMARC. Needs no settings file and keeps nothing."""
    from concat_assets.prepare.convert_file import FileConversion

    conversion = FileConversion(source_format.value, language)
    conversion.run(file, output, encoding)
    print(conversion.summary(output), file=sys.stderr)
