"""Particles and channels by name or PDG code."""
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Union

from .errors import InputError, unknown

Particle = Union[int, str]
#: A parent with none, some or all of its daughters: 6, "t", "t -> b", "t -> W+ b", (6, 5, "W+").
Selection = Union[Particle, Sequence[Particle]]
#: The codes of a channel's parent, then of its daughters in ascending order.
Key = tuple[int, ...]


def split(selection: Selection) -> list[Particle]:
    """The parent, then the daughters."""
    particles: list[Particle]
    if isinstance(selection, str):
        parent, arrow, daughters = selection.replace("→", "->").partition("->")
        particles = [*parent.split(), *daughters.split()] if not arrow or len(parent.split()) == 1 else []
    else:
        particles = list(selection) if isinstance(selection, Iterable) else [selection]
    if not particles:
        raise InputError(f"{selection!r} is not a parent, alone or with daughters as in 't -> b W+'")
    return particles


class Names:
    """Translates between a model's signed PDG codes and its names."""

    def __init__(self, codes: Sequence[int], names: Sequence[str], antinames: Sequence[str]) -> None:
        self._names = {-code: name for code, name in zip(codes, antinames) if name} | dict(zip(codes, names))
        self._codes = {name: code for code, name in self._names.items()}

    def name(self, code: int) -> str:
        return self._names.get(code, str(code))

    def code(self, particle: Particle) -> int:
        word = str(particle).strip()
        if word in self._codes:
            return self._codes[word]
        try:
            code = int(word)
        except ValueError:
            raise unknown("particle", word, self._codes) from None
        if code not in self._names:
            raise unknown("particle", word, map(str, self._names))
        return code

    def antiparticle(self, code: int) -> int:
        return -code if -code in self._names else code

    def conjugate(self, key: Key) -> Key:
        parent, *daughters = map(self.antiparticle, key)
        return (parent, *sorted(daughters))

    def rows(self, selection: Selection, keys: Sequence[Key]) -> list[int]:
        """The places in `keys` of the channel with just these daughters, or else of all that have them.

        An antiparticle without channels stands for its particle.
        """
        given = [self.code(particle) for particle in split(selection)]
        parents = {key[0] for key in keys}
        parent, *daughters = given if given[0] in parents else map(self.antiparticle, given)
        if parent not in parents:
            raise InputError(f"the file has no decay of {self.name(given[0])}: "
                             "none is open at any point, or the scan did not compute them")
        if (exact := (parent, *sorted(daughters))) in keys:
            return [keys.index(exact)]
        wanted = Counter(daughters)
        rows = [row for row, key in enumerate(keys) if key[0] == parent and not wanted - Counter(key[1:])]
        if not rows:
            raise InputError(f"the file has no decay of {self.name(given[0])} to "
                             f"{' '.join(map(self.name, given[1:]))}: it is open at no point, or was not stored")
        return rows
