"""What a file leaves open, and only its user can settle."""

from collections.abc import Sequence

from esterification.errors import InputError


class OpenQuestion(InputError):
    """The answer goes under `key` in the scenario's plant data, or to the flag of that name."""

    def __init__(
        self, question: str, key: str, choices: Sequence[str], *, several: bool = False
    ) -> None:
        flag = f"--{key.replace('_', '-')}"
        listed = ", ".join(choices)
        examples = f"one or more of: {listed}" if several else " or ".join(choices)
        super().__init__(
            f"{question} Answer with {flag} ({examples}), or as '{key}' in the scenario's "
            "plant data."
        )
        self.question, self.key, self.choices, self.several = question, key, tuple(choices), several
