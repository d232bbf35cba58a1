"""The error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage: the place, the cause and the cure. The command exits with status 2."""

    def __init__(self, place: str, cause: str, cure: str) -> None:
        super().__init__(place, cause, cure)
        self.place, self.cause, self.cure = place, cause, cure

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}\n{self.cure}"


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_lower_case = {choice.lower(): choice for choice in choices}
    return next((by_lower_case[match] for match in get_close_matches(word.lower(), by_lower_case, n=1)), None)


def suggest(word: str, choices: Iterable[str]) -> str:
    """A cure for a misspelt name: the nearest choice, or the first few choices."""
    names = list(dict.fromkeys(choices))
    if alike := nearest(word, names):
        return f'Did you mean "{alike}"?'
    if not names:
        return "There is nothing to choose from."
    return f"Choose from: {', '.join(names[:20])}{', …' if len(names) > 20 else '.'}"
