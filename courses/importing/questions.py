"""What an import asks its user where a file could be read in more than one way."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass
class Question:
    """It is asked once, however many rows it is about."""

    key: str
    """Says what is asked, in no language and with no row number, such as "outcome:cursando". An
    answer is filed under it, and is remembered for the next file."""
    text: str
    choices: Mapping[str, str]
    """Each possible answer, with its label."""
    proposal: str | None
    """What holds unless the user says otherwise. With none, the import waits for an answer."""
    answer: str | None
    is_remembered: bool
    """False where the answer is true of this file only, as the course of all its rows is."""
    rows: int = 0

    @property
    def outcome(self) -> str | None:
        return self.proposal if self.answer is None else self.answer


class Questions:
    """Those of one file. Any step may ask, and goes on at once with the answer or the proposal."""

    def __init__(self, answers: Mapping[str, str]) -> None:
        self._answers = answers
        self.asked: dict[str, Question] = {}

    def ask(
        self,
        key: str,
        text: str,
        choices: Mapping[str, str],
        proposal: str | None,
        *,
        rows: int = 0,
        is_remembered: bool = True,
    ) -> str | None:
        """The answer, or else the proposal. `rows` adds to those that the question is about."""
        if key not in self.asked:
            answer = self._answers.get(key)
            answer = answer if answer in choices else None
            self.asked[key] = Question(key, text, choices, proposal, answer, is_remembered)
        self.asked[key].rows += rows
        return self.asked[key].outcome

    @property
    def unanswered(self) -> list[Question]:
        """Those that keep the import from being applied."""
        return [question for question in self.asked.values() if question.outcome is None]
