import sys
from typing import Annotated, Literal

import typer

from concat_assets.cli.options import ConfigOption, DataOption
from concat_assets.errors import UsageError


def account(
    action: Annotated[Literal["set", "remove", "list"], typer.Argument()],
    name: Annotated[str, typer.Argument(help="The name that the cataloguer's decisions will carry.")] = "",
    config: ConfigOption = None,
    data: DataOption = None,
) -> None:
    """Make a cataloguer's account for the web pages or set its password, remove one, or list them."""
    from concat_assets.project import open_project
    from concat_assets.web.access.accounts import Accounts

    if bool(name) == (action == "list"):
        raise UsageError("Write `concat account set NAME`, `concat account remove NAME` or `... list`.")
    accounts = Accounts(open_project(config, data).store.folder)
    if action == "set":
        accounts.set_password(name, _password())
        print(f"{name} can now sign in with that password.")
    elif action == "remove":
        accounts.remove(name)
        print(f"{name} can no longer sign in. Their decisions stand.")
    else:
        sys.stdout.writelines(f"{each}\n" for each in accounts.names())


def _password() -> str:
    """Never an argument, which other users of the computer could see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")
