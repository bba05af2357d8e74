"""How a volume finds the record of its set."""


def plain_id(column: str) -> str:
    r"""SQL for a record id in one spelling, so that RU\NLR\bibl\5 is RU NLR BIBL 5 and (DLC)17 is 17.

    The BnF points to FRBNF426483240000007 as 42648324.
    """
    bare = rf"regexp_replace({column}, '^\s*\([^)]*\)|^FRBNF(\d{{8}}).*', '\1')"
    return rf"regexp_replace(lower({bare}), '[^\pL\pN]', '', 'g')"
