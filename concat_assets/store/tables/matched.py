"""Which authority records are one person, and why."""

from concat_assets.store.table import LIBRARY, RECORD_ID, UNION_ID, Column, Table

PAIR = (
    Column("library_a", "VARCHAR", "The first record's library"),
    Column("record_id_a", "VARCHAR", "The first record; it sorts before the second"),
    Column("library_b", "VARCHAR", "The second record's library"),
    Column("record_id_b", "VARCHAR", "The second record"),
)
PROBABILITY = Column("probability", "DOUBLE", "That the two are the same")
REASON = Column("reason", "VARCHAR", "Why, in plain words")
EVIDENCE = Column(
    "evidence",
    "STRUCT(comparison VARCHAR, finding VARCHAR, weight DOUBLE)[]",
    "What each comparison found and its weight in bits; with the prior they add up to the match weight",
)

CLUSTERS = Table(
    "clusters",
    "One row per live authority record, with the union id that it shares with the same person's others.",
    (
        LIBRARY,
        RECORD_ID,
        UNION_ID,
        Column("names_swapped", "BOOLEAN", "The rest of the cluster shows its surname and forenames swapped"),
    ),
)

SCORED_PAIRS = Table(
    "scored_pairs",
    "One row per pair of authority records that is alike enough to be worth explaining.",
    (
        *PAIR,
        PROBABILITY,
        Column("outcome", "VARCHAR", "same, different or review"),
        Column("joins", "BOOLEAN", "This is one of the links that built the cluster"),
        REASON,
        EVIDENCE,
    ),
)

REVIEW_PAIRS = Table(
    "review_pairs",
    "One row per doubtful pair of clusters, named by its most alike records.",
    (*PAIR, PROBABILITY, Column("rank", "INTEGER", "From 1, the most useful to decide"), REASON),
)
