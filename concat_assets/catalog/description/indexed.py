"""A book whose fields are found by their tag at once, since describing it asks for some forty tags."""

from typing import Self

from concat_assets.marc.record import Field, Record


class IndexedBook(Record):
    by_tag: dict[str, list[Field]]

    @classmethod
    def of(cls, book: Record) -> Self:
        indexed = cls(*book)
        indexed.by_tag = {}
        for field in book.fields:
            indexed.by_tag.setdefault(field.tag, []).append(field)
        return indexed

    def tagged(self, *tags: str) -> list[Field]:
        return self.by_tag.get(tags[0], []) if len(tags) == 1 else super().tagged(*tags)

    def first(self, tag: str, code: str) -> str:
        for field in self.by_tag.get(tag, ()):
            if text := field.first(code):
                return text
        return ""

    def texts(self, tag: str, codes: str) -> list[str]:
        if tag not in self.by_tag:
            return []
        return [text for field in self.by_tag[tag] for code, text in field.subfields if code in codes]
