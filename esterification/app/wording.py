"""Messages that name a command or a flag, in the words of the page."""

import re

from esterification.files.fields import PLANT_DATA

_ON_THE_PAGE = {
    **{f"--{each.key.replace('_', '-')}": f"“{each.label}”" for each in PLANT_DATA if each.is_text},
    "--within-calibration": "“Stay within the calibration data”",
    "--most-settings": "“Move at most”",
    "--move": "“Which set-points may move”",
    "--lab": "“Today's lab values”",
    "petopt calibrate": "“Calibrate”",
    "petopt adjust": "“Reach a target”",
    "petopt optimize": "“Optimize”",
}
_NAMED = re.compile(rf"`?({'|'.join(_ON_THE_PAGE)})(?![\w-])`?")
_WHOLE_SENTENCES = {
    r"add --parameters second.*": "choose “Go back to the built-in constants” under Calibrate.",
    r"\(--lab .*?sheet Lab\)": "under “Today's lab values”",
    r"Use --parameters\.": "Open it under Calibrate, with “Open its constants”.",
    r" ?`petopt init` writes one\.": " “Save” writes one.",
    r" To simulate the rows of a table.*": " A plant's exports go under Calibrate.",
}


def in_page_words(text: str) -> str:
    """The same advice for someone who has no terminal."""
    for pattern, words in _WHOLE_SENTENCES.items():
        text = re.sub(pattern, words, text)
    return _NAMED.sub(lambda found: _ON_THE_PAGE[found[1]], text)
