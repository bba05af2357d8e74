"""Joins records into clusters, the surest links first, so that no cluster holds a conflict.

Connected components would chain namesakes through any vague record that fits them both.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import combinations, islice
from typing import NamedTuple

from concat_assets.match.conflicts import NOTHING_KNOWN, Profile, conflict

DECIDED_APART = "a cataloguer decided that they are different"
AMBIGUOUS = "one of them fits another person about as well"

MARGIN = 4.0
"""The bits by which a link must beat any link to a different person."""
_RIVALS = 8
# A library may hold a duplicate, but several seldom hold the same one. Each but the first costs this.
_KEPT_APART_BITS, _KEPT_APART_LIBRARIES = 1.5, 4


class Link(NamedTuple):
    left: int
    right: int
    weight: float
    """The odds in bits, with the prior."""


class Clustering:
    """Clusters of numbered records. A cluster is named by one of its records."""

    def __init__(
        self,
        profiles: Mapping[int, Profile],
        links: Iterable[Link],
        fits: Iterable[tuple[int, int, float]] | None = None,
    ) -> None:
        """Rivals are judged by `fits`, if given: the same pairs, weighed only on what tells people apart."""
        self._profiles = dict(profiles)
        self._links = sorted(links, key=lambda link: (-link.weight, link.left, link.right))
        self._parent: dict[int, int] = {}
        self._apart: dict[int, set[int]] = defaultdict(set)
        self._bound: dict[int, set[int]] = defaultdict(set)
        self._neighbours: dict[int, dict[int, float]] = defaultdict(dict)
        for left, right, weight in self._links if fits is None else fits:
            self._neighbours[left][right] = self._neighbours[right][left] = weight

    def cluster_of(self, record: int) -> int:
        root = record
        while root in self._parent:
            root = self._parent[root]
        while record != root:
            self._parent[record], record = root, self._parent[record]
        return root

    def moved(self) -> dict[int, int]:
        """The cluster of each record that does not name its own."""
        return {record: self.cluster_of(record) for record in list(self._parent)}

    def keep_apart(self, left: int, right: int) -> None:
        left, right = self.cluster_of(left), self.cluster_of(right)
        self._apart[left].add(right)
        self._apart[right].add(left)

    def keep_together(self, left: int, right: int) -> None:
        """For a cataloguer's decision. Clusters that conflict grow apart and are joined last, since their
        union would conflict with, and so shut out, the other records of both."""
        left, right = self.cluster_of(left), self.cluster_of(right)
        if conflict(self._profile(left), self._profile(right)):
            self._bound[left].add(right)
            self._bound[right].add(left)
        else:
            self.join(left, right)

    def join(self, left: int, right: int) -> None:
        """Joins two clusters whatever stands between them."""
        kept, gone = self.cluster_of(left), self.cluster_of(right)
        if kept == gone:
            return
        if len(self._neighbours[kept]) < len(self._neighbours[gone]):
            kept, gone = gone, kept
        self._parent[gone] = kept
        self._profiles[kept] = self._profile(kept).joined(self._profiles.pop(gone, NOTHING_KNOWN))
        near = self._neighbours[kept]
        for other, weight in self._neighbours.pop(gone).items():
            del self._neighbours[other][gone]
            if other != kept:
                near[other] = self._neighbours[other][kept] = max(weight, near.get(other, weight))
        for ties in (self._apart, self._bound):
            for other in ties.pop(gone) - {gone} if gone in ties else ():
                ties[other].discard(gone)
                ties[other].add(kept)
                ties[kept].add(other)

    def grow(self, threshold: float) -> list[Link]:
        """Follows every link that reaches the threshold and meets no obstacle, and returns those."""
        followed: list[Link] = []
        waiting = [link for link in self._links if link.weight >= threshold]
        while waiting:
            # A link in doubt is tried again, since its cluster may since have ruled the rival out.
            doubtful, before = [], len(followed)
            for link in waiting:
                left, right = self.cluster_of(link.left), self.cluster_of(link.right)
                if (
                    left == right
                    or (self._bound and right in self._bound_to(left))
                    or self.obstacle(left, right)
                ):
                    continue
                if link.weight - self.penalty(left, right) < threshold:
                    continue
                fit = self._neighbours[left][right]
                if self._ambiguous(left, fit) or self._ambiguous(right, fit):
                    doubtful.append(link)
                else:
                    self.join(left, right)
                    followed.append(link)
            waiting = doubtful if len(followed) > before else []
        for left, right in [(left, right) for left, others in self._bound.items() for right in others]:
            self.join(left, right)
        return followed

    def obstacle(self, left: int, right: int) -> str | None:
        """Why two clusters cannot be one person."""
        if self._apart or self._bound:
            mine, theirs = self._bound_to(left), self._bound_to(right)
            if right in mine:
                return None
            if any(theirs & self._apart.get(cluster, set()) for cluster in mine):
                return DECIDED_APART
        return conflict(self._profile(left), self._profile(right))

    def penalty(self, left: int, right: int) -> float:
        """The bits against two clusters because several libraries have a record in each."""
        libraries = len(self._profile(left).libraries & self._profile(right).libraries)
        return _KEPT_APART_BITS * min(max(libraries - 1, 0), _KEPT_APART_LIBRARIES)

    def _bound_to(self, cluster: int) -> set[int]:
        """The cluster, and all that decisions will join to it."""
        group, waiting = {cluster}, [cluster]
        while waiting:
            found = self._bound.get(waiting.pop(), group) - group
            group |= found
            waiting.extend(found)
        return group

    def _profile(self, cluster: int) -> Profile:
        return self._profiles.get(cluster, NOTHING_KNOWN)

    def _ambiguous(self, cluster: int, weight: float) -> bool:
        """Two clusters that cannot be one person both fit this one about as well as a link of this weight."""
        near = self._neighbours[cluster]
        if len(near) < 2:
            return False
        close = [(-bits, other) for other, bits in near.items() if bits > weight - MARGIN]
        rivals = [other for _, other in sorted(close)]
        if len(rivals) < 2 or (len(rivals) == 2 and not self.obstacle(*rivals)):
            return False
        fitting = islice((other for other in rivals if not self.obstacle(cluster, other)), _RIVALS)
        return any(self.obstacle(*pair) for pair in combinations(fitting, 2))
