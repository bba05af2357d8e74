"""How much each service has been asked today, remembered between runs. A day is a day in UTC."""

from datetime import UTC, datetime, time, timedelta

from concat_assets.store.database import Database


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def tomorrow() -> datetime:
    return datetime.combine(now().date() + timedelta(days=1), time())


def spent_today(db: Database, service: str) -> int:
    sql = "SELECT spent FROM outside_budgets WHERE service = ? AND day = ?"
    return int(db.value(sql, [service, now().date()]) or 0)


def closed_until(db: Database, service: str) -> datetime | None:
    sql = "SELECT max(closed_until) FROM outside_budgets WHERE service = ? AND closed_until > ?"
    until: datetime | None = db.value(sql, [service, now()])
    return until


def spend(db: Database, service: str, amount: int, close_until: datetime | None = None) -> None:
    db.execute(
        """MERGE INTO outside_budgets b
           USING (SELECT ? AS service, ? AS day, ? AS spent, ?::TIMESTAMP AS closed_until) n
           USING (service, day)
           WHEN MATCHED THEN UPDATE SET
               spent = b.spent + n.spent, closed_until = coalesce(n.closed_until, b.closed_until)
           WHEN NOT MATCHED THEN INSERT""",
        [service, now().date(), amount, close_until],
    )
