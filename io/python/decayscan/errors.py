"""Bad input, in one line."""
import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file that cannot be read, or a request that it cannot answer."""


def unknown(what: str, word: str, known: Iterable[str]) -> InputError:
    """The error for a word that is not among the known ones, with the nearest of them."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0)
    hint = f"; did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""
    return InputError(f"the file has no {what} {word!r}{hint}")
