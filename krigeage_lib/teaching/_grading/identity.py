"""Decide whose numbers each notebook is marked against."""

from collections import Counter

from .._assigning.class_list import same_person
from .._checking.numbers import personal_seed
from .notebook import Notebook


class Roll:
    """What the notebooks of a class say, taken together, of how they were assigned."""

    def __init__(self, handed_in: list[tuple[str, Notebook]], listed: list[str]) -> None:
        self.listed = listed
        seeds = Counter(notebook.assigned.get("seed") for _, notebook in handed_in)
        # On a tie, own numbers: a notebook cannot claim a seed by accident.
        self.seed = max(seeds, key=lambda seed: (seeds[seed], seed is not None), default=None)
        named = [
            (student, n.assigned["name"])
            for student, n in handed_in
            if n.assigned.get("seed") is not None
        ]
        self.claimed = [name for student, name in named if same_person(student, name)]

    def numbers(self, student: str, notebook: Notebook) -> tuple[str | None, str]:
        """The seed to mark with, and a note if it is not plainly the student's own."""
        name, seed = notebook.assigned.get("name", ""), notebook.assigned.get("seed")
        listed = next((known for known in self.listed if same_person(student, known)), None)
        true_name = listed or student
        # Without a list, names can be trusted only if others' notebooks bear their senders' names.
        trusted = self.seed is not None and (listed is not None or bool(self.claimed))
        if seed is None:
            if trusted:
                note = "has the course's printed numbers: marked against the student's own"
                return personal_seed(true_name, self.seed), note
            return (
                None,
                "" if self.seed is None else "has the course's printed numbers, unlike most",
            )
        if not same_person(student, name) and trusted:
            if listed or name in self.claimed:
                note = f"was assigned to {name}: marked against the student's own numbers"
                return personal_seed(true_name, self.seed), note
            return personal_seed(name, seed), f"was assigned to {name}"
        return personal_seed(name, seed), "" if seed == self.seed else f"has its own seed, {seed}"
