"""Reads SLHA as the strictest of the usual programs do."""
from types import SimpleNamespace

from program import rows, run


def read(text, strict=True):
    """blocks[name][indices] is a value as text; decays[code] and decays_1l[code] have a width and ratios."""
    file = SimpleNamespace(blocks={}, scales={}, decays={}, decays_1l={})
    block = table = None
    for line in text.splitlines():
        words = line.split("#")[0].split()
        keyword = words[0].upper() if words else ""
        if not words:
            continue
        if keyword in ("BLOCK", "DECAY", "DECAY1L", "XSECTION"):
            assert not (strict and line[0].isspace()), line
            block = table = None
            if keyword == "BLOCK":
                name = " ".join(words[1:3] if words[1] == "QNUMBERS" else words[1:2]).upper()
                assert not (strict and name in file.blocks), line
                block = file.blocks[name] = {}
                file.scales[name] = float(words[3]) if words[2:3] == ["Q="] else None
            elif keyword != "XSECTION":
                tables = file.decays if keyword == "DECAY" else file.decays_1l
                assert not (strict and int(words[1]) in tables), line
                table = tables[int(words[1])] = SimpleNamespace(width=float(words[2]), ratios={})
            continue
        assert not strict or line.startswith(" "), line
        if table is not None:
            state = tuple(sorted(map(int, words[2:])))
            assert not strict or (int(words[1]) == len(state) and state not in table.ratios), line
            table.ratios[state] = table.ratios.get(state, 0) + float(words[0])
        elif block is not None:
            count = next(k for k, word in enumerate(words) if k == len(words) - 1 or not word.lstrip("-").isdigit())
            indices = tuple(map(int, words[:count]))
            has_lone_value = len(block.get((), "").split()) == 1
            assert not (strict and indices and (indices in block or has_lone_value)), line
            assert not (strict and len(words) == 1 and block), line
            block[indices] = " ".join(words[count:])
    if strict:
        for table in [*file.decays.values(), *file.decays_1l.values()]:
            assert table.width >= 0 and all(ratio > 0 for ratio in table.ratios.values())
            assert not table.ratios or abs(sum(table.ratios.values()) - 1) < 1e-12
    return file


def widths(*words):
    """The rows of `point`, by parent and daughters."""
    table = rows(run("point", *words, "--format", "tsv").stdout)
    return {(int(row["parent"]), int(row["daughter1"]), int(row["daughter2"])): row for row in table}


def assert_same_widths(one, other):
    """Every channel, however rare, to 1e-7 or within its errors."""
    assert one and one.keys() == other.keys()
    for key, row in one.items():
        error = 1e-7 + 10 * (float(row["rel_error"]) + float(other[key]["rel_error"]))
        size = max(abs(float(row["lo"])), abs(float(row["nlo"])))
        for column in ("lo", "nlo"):
            if row[column] != other[key][column]:
                assert abs(float(row[column]) - float(other[key][column])) <= error * size, key
