"""How a reader asks when a file can be read in more than one way."""

from collections.abc import Collection, Mapping

from counting.errors import AmbiguousFileError, Choice

# The keys of the choices that the user has made.
Answers = Collection[str]


def ask(
    answers: Answers, question: str, choices: Mapping[str, str], line: int | None = None
) -> str:
    """The key of the choice that the user made. Until there is one, the question is raised."""
    chosen = [key for key in choices if key in answers]
    if len(chosen) != 1:
        raise AmbiguousFileError(question, line, map(Choice._make, choices.items()))
    return chosen[0]
