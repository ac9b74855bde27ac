"""What an import asks its user where a file could be read in more than one way."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any


def digest_of(text: str) -> str:
    """Stands for words of a file, which may be personal, in a form or in what is remembered."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:24]


def answers_in(choices: Mapping[str, Any]) -> dict[str, str]:
    """An upload's answers. An earlier release stored two of them under names of their own."""
    answers = {"weeks": str(choices["weeks"])} if choices.get("weeks") else {}
    if choices.get("corrects"):
        answers["passes"] = "replace"
    return answers | choices.get("answers", {})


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
    is_recalled: bool = False
    """Whether the answer is the one that was given for an earlier file."""

    @property
    def outcome(self) -> str | None:
        return self.proposal if self.answer is None else self.answer


class Questions:
    """Those of one file. Any step may ask, and goes on at once with the answer or the proposal.

    `answers` go by a question's key or by the digest of it, and `earlier` ones by the digest. With
    no `has_user`, as in the API, a step that would ask should report a fault.
    """

    def __init__(
        self,
        answers: Mapping[str, str],
        earlier: Mapping[str, str] | None = None,
        has_user: bool = True,
    ) -> None:
        self._answers, self._earlier, self.has_user = answers, earlier or {}, has_user
        self.asked: dict[str, Question] = {}
        self._watched: list[Question] | None = None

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
            question = self.asked[key] = Question(key, text, choices, proposal, None, is_remembered)
            given = self._answers.get(digest_of(key), self._answers.get(key))
            earlier = self._earlier.get(digest_of(key))
            if given in choices:
                question.answer = given
            elif is_remembered and earlier in choices:
                question.answer, question.is_recalled = earlier, True
        question = self.asked[key]
        question.rows += rows
        if self._watched is not None:
            self._watched.append(question)
        return question.outcome

    @contextmanager
    def watching(self) -> Iterator[list[Question]]:
        """Collects those that are asked meanwhile, for a step that works a value out once and
        must still count every row that has it."""
        self._watched = []
        try:
            yield self._watched
        finally:
            self._watched = None

    @property
    def unanswered(self) -> list[Question]:
        """Those that keep the import from being applied."""
        return [question for question in self.asked.values() if question.outcome is None]
