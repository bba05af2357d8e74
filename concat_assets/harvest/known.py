"""Spares parsing the records of a new export that are byte for byte those of the last one."""

from concat_assets.harvest.arrivals import Arrival, Holding, digest_of, storable
from concat_assets.marc.reading import Piece
from concat_assets.store.database import Database
from concat_assets.store.tables.raw import RAW


class KnownRecords:
    """Only live records count: they need no new version, so nothing else has to be read from them."""

    def __init__(self, db: Database, holding: Holding, reader: str) -> None:
        known = db.query(
            f"""SELECT digest, record_id, stamp, status, koha_id
                FROM known_records SEMI JOIN (FROM {RAW[holding.kind].name} WHERE state = 'live')
                    USING (library, record_id, digest)
                WHERE library = ? AND kind = ? AND reader = ?""",
            [holding.library, holding.kind, reader],
        )
        self.holding = holding
        self.by_digest = {row[0]: row for row in known.iter_rows()}

    def judge(self, piece: Piece) -> Arrival:
        known = self.by_digest.get(digest_of(piece.data, piece.encoding or ""))
        if not known:
            return self.holding.judge(piece.read())
        digest, record_id, stamp, status, koha_id = known
        place = (storable(piece.source), piece.position, None)
        return Arrival(*place, "good", record_id, "", piece.data, digest, stamp, "", "", "", status, koha_id)
