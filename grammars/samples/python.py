"""Counts the words in some files."""
import re
import sys
from collections import Counter
from dataclasses import dataclass, field

WORD = re.compile(r"[^\W\d]+")


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)

    def add(self, text: str, /, *, shortest: int = 1) -> None:
        self.counts.update(word.lower() for word in WORD.findall(text)
                           if len(word) >= shortest)  # brackets join lines

    def report(self, top: int) -> list[str]:
        width = max(map(len, self.counts), default=0)
        return [f"{word:<{width}} {count:>6,}" for word, count in self.counts.most_common(top)]


def main(arguments: list[str]) -> int:
    match arguments:
        case ["--top", number, *paths] if number.isdigit():
            top = int(number)
        case [] | ["--help"]:
            print("usage: count [--top N] FILE...", file=sys.stderr)
            return 2
        case _:
            top, paths = 10, arguments

    tally = Tally()
    for path in paths:
        try:
            with open(path, encoding="utf-8") as file:
                while line := file.readline():
                    tally.add(line, shortest=3)
        except OSError as error:
            print(f"{path}: {error.strerror}", file=sys.stderr)
    print(*tally.report(top), sep="\n")
    return 0 if tally.counts \
        else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
