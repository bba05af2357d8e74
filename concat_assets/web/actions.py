"""What a cataloguer does in one step, which may take several decisions."""

from collections.abc import Collection, Iterable, Sequence

from concat_assets.errors import UsageError
from concat_assets.store.decisions import Decision, DecisionError, Decisions, Topic, Verdict

_Step = tuple[Topic, Verdict, str, str]


def split_off(
    decisions: Decisions, topic: Topic, leaving: Collection[str], cluster: Collection[str], author: str
) -> list[Decision]:
    """Each record is set apart from every one that stays, so the split outlives any one of those."""
    staying = sorted(set(cluster) - set(leaving))
    if not leaving or not staying or not set(leaving) <= set(cluster):
        raise UsageError("Choose some of the cluster's records, and leave at least one.")
    apart = [(min(one, other), max(one, other)) for one in sorted(set(leaving)) for other in staying]
    joined = {(d.left, d.right) for d in decisions.standing(topic) if d.verdict == "same"}
    steps: list[_Step] = [(topic, "undo", *pair) for pair in apart if pair in joined]
    return _all_or_none(decisions, [*steps, *((topic, "different", *pair) for pair in apart)], author)


def revert(decisions: Decisions, numbers: Collection[int], author: str) -> list[Decision]:
    """Puts back what stood before these decisions, unless someone has changed it since."""
    return _all_or_none(decisions, _opposites(decisions.history(), numbers), author)


def _opposites(history: Sequence[Decision], numbers: Collection[int]) -> list[_Step]:
    by_subject: dict[tuple[Topic, str, str], list[Decision]] = {}
    for decision in history:
        by_subject.setdefault((decision.topic, decision.left, decision.right), []).append(decision)
    steps: list[_Step] = []
    for decision in reversed([each for each in history if each.number in numbers]):
        made = by_subject[decision.topic, decision.left, decision.right]
        if (latest := made.pop()) != decision:
            raise DecisionError(f"It has been changed since: {latest}")
        verdict: Verdict = made[-1].verdict if decision.verdict == "undo" else "undo"
        steps.append((decision.topic, verdict, decision.left, decision.right))
    return steps


def _all_or_none(decisions: Decisions, steps: Iterable[_Step], author: str) -> list[Decision]:
    """Returns the decisions that are new. If one is refused, those before it are taken back."""
    before = decisions.latest_number()
    made: list[Decision] = []
    try:
        for step in steps:
            if (decision := decisions.add(*step, author)).number > before:
                made.append(decision)
    except DecisionError:
        for step in _opposites(decisions.history(), {decision.number for decision in made}):
            decisions.add(*step, author)
        raise
    return made
