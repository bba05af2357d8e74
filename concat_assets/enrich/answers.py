"""The stored answers, as one record's verification sees them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from concat_assets.enrich.identity import Answer, Identity, Question

MOST_REDIRECTS = 3


class Urgency(IntEnum):
    VERIFIES = 0
    ADDS = 1
    SEARCHES = 2


@dataclass
class Inquiry:
    """Notes each question, so that open ones get asked and a newer answer brings a new verification."""

    answers: Mapping[Question, Answer | None]
    questions: dict[Question, Urgency] = field(default_factory=dict)

    def ask(self, question: Question, urgency: Urgency, depth: int = 0) -> Answer | None:
        """With its leads followed. None until all of them are answered."""
        self.questions[question] = min(urgency, self.questions.get(question, urgency))
        answer = self.answers.get(question)
        if answer is None or not answer.leads or depth == MOST_REDIRECTS:
            return answer
        service = question.service
        followed = [
            self.ask(Question(service, f"{service}:{lead}"), urgency, depth + 1) for lead in answer.leads
        ]
        if None in followed:
            return None
        return Answer(tuple(identity for each in followed if each for identity in each.identities))

    def identities(self, question: Question, urgency: Urgency) -> list[Identity]:
        answer = self.ask(question, urgency)
        return list(answer.identities) if answer else []

    @property
    def is_open(self) -> bool:
        return any(self.answers.get(question) is None for question in self.questions)
