"""The sheets of a scenario: their names, explanations and tables."""

from dataclasses import dataclass, replace

from esterification.files import fields
from esterification.files.fields import Field, Fields
from esterification.files.scenario_workbook.addresses import OTHER_CHANGES, PARTS, QUANTITIES
from esterification.scenario.wording import TAG_ROLES


@dataclass(frozen=True)
class TableLayout:
    columns: Fields
    open_ended: bool = False
    """Whether every further column is an entry, such as a stage, under a name of the user's."""
    optional: bool = False
    """Whether its sheet may lack it, as one of an earlier format does."""


@dataclass(frozen=True)
class SheetLayout:
    name: str
    title: str
    notes: tuple[str, ...]
    tables: tuple[TableLayout, ...]
    widths: tuple[int, ...]
    """Of the columns. The last is also that of any further ones."""
    since: int = 1
    """The format version that brought it. In an earlier file, its name may be the user's."""


GLOSSARY = (
    *(Field(role, role, "For a column of plant data only.") for role in TAG_ROLES),
    *QUANTITIES,
    *OTHER_CHANGES,
)
_FIRST_GLOSSARY_ROW = 5


def _glossary_cells(start: int, stop: int) -> str:
    """A drop-down's own list holds only 255 characters, so the long ones refer to a sheet."""
    return f"=Quantities!$A${_FIRST_GLOSSARY_ROW + start}:$A${_FIRST_GLOSSARY_ROW + stop - 1}"


_QUANTITY_ROWS = len(TAG_ROLES), len(TAG_ROLES) + len(QUANTITIES)

ITEM = Field("item", "Item", is_text=True)
MEANING = Field("meaning", "Meaning", is_text=True)
UNIT = Field("unit", "Unit", is_text=True)
VALUE = Field("value", "Value")
STAGE = Field("stage", "Stage", is_text=True)
QUANTITY = Field("quantity", "Quantity", choices=_glossary_cells(*_QUANTITY_ROWS), is_text=True)
_ADDRESS = (
    STAGE,
    Field("what", "What", choices=_glossary_cells(len(TAG_ROLES), len(GLOSSARY)), is_text=True),
    Field("part", "Part", choices=PARTS, is_text=True),
)
_FORM = TableLayout((ITEM, VALUE, MEANING))
_FORM_WITH_UNITS = TableLayout((ITEM, UNIT, VALUE, MEANING))
WHOLE_LIMIT = "limit"
"""In Cases, what a row changes whose cells hold whole limits, as `--limit` takes them."""
_STAGELESS = "What belongs to the feed or the whole line needs no stage."

GENERAL = SheetLayout(
    "Scenario",
    "Your line, and what you ask of it",
    (
        "Fill in the yellow cells of this sheet and the next ones, and save the file.",
        "Stages, Line and Feed describe the line: its equipment, how it runs today, and how far "
        "each setting may move. Objectives and Limits say what you want. Then run:  "
        "petopt optimize FILE.xlsx",
        "To get back on spec, put today's values on Lab and what you want on Targets, and "
        "run:  petopt adjust FILE.xlsx",
        "Cases and Sweep hold what-ifs. To compare them, run:  petopt study FILE.xlsx",
        "Prices, Search and Plant data can stay as they are until you need them. You may add "
        "sheets of your own, and a column headed Remarks to any table but Stages and Cases.",
        "Until the constants are fitted to your plant (petopt calibrate), predictions show "
        "trends only.",
    ),
    (_FORM,),
    (18, 34, 84),
)
STAGES = SheetLayout(
    "Stages",
    "The stages, in the order of flow",
    (
        "Each stage is a column under its name. To add one, copy a column; to remove one, delete "
        "its column. After renaming a stage, pick it again on the sheets that name it.",
        "Give each stage a volume and a level, with the throughput on the sheet Line; or else a "
        "residence time. Leave the other rows empty.",
        "Pressures are absolute. A cell may carry a unit of its own: 130 Pa, 0.4 barg, 4 h. "
        "Choosing another unit for a row does not convert its numbers. An equal low and high hold "
        "a setting at that value.",
    ),
    (TableLayout((ITEM, MEANING, UNIT), open_ended=True),),
    (28, 48, 9, 18),
)
LINE = SheetLayout(
    "Line",
    "The whole line",
    (
        "The throughput turns levels into residence times, and loads per tonne into kW and m3/h. "
        "To ask how much more the line can make, give it a low and a high.",
    ),
    (_FORM_WITH_UNITS,),
    (30, 10, 21, 66),
    since=2,
)
PRICES = SheetLayout(
    "Prices",
    "Your prices, for the cost of a tonne",
    ("Optional, and all in one currency. What has no price is left out of the cost.",),
    (_FORM,),
    (28, 16, 60),
    since=2,
)
LAB = SheetLayout(
    "Lab",
    "Today's lab values",
    (
        "Optional. The model is matched to each value, at the current settings of the other "
        "sheets. Take them after the line has run steadily at those settings.",
    ),
    (TableLayout((STAGE, QUANTITY, *fields.VALUE)),),
    (28, 28, 20),
    since=2,
)
TARGETS = SheetLayout(
    "Targets",
    "Where to go from here, for petopt adjust",
    (
        "Give a row to each value to reach. Without any, adjust seeks the least change that meets "
        "the limits. In the last table you may name the settings that may move; else all with a "
        f"range may. {_STAGELESS}",
    ),
    (
        TableLayout((STAGE, QUANTITY, replace(VALUE, label="Target"))),
        TableLayout(_FORM.columns, optional=True),
        TableLayout((STAGE, replace(QUANTITY, label="May move")), optional=True),
    ),
    (28, 28, 50),
    since=2,
)
TODAY = SheetLayout(
    "Today",
    "How the line ran before the changes",
    (
        "Lab values, and limits such as 1.1*current, refer to the current settings of the other "
        "sheets with these exceptions. Clear the rows if the line now runs as those sheets say.",
    ),
    (TableLayout((*_ADDRESS, VALUE)),),
    (24, 26, 13, 21),
    since=2,
)
QUANTITY_LIST = SheetLayout(
    "Quantities",
    "What the drop-down lists offer",
    ("For reference only. In flags and TOML, what belongs to a stage follows its name and a dot.",),
    (
        TableLayout(
            (
                replace(ITEM, label="In a workbook"),
                replace(ITEM, label="In flags and TOML"),
                MEANING,
            )
        ),
    ),
    (34, 34, 80),
    since=2,
)
FEED = SheetLayout(
    "Feed",
    "The feed",
    ("To search the ratio or the catalyst too, give it a low and a high.",),
    (_FORM_WITH_UNITS,),
    (28, 10, 21, 60),
)
OBJECTIVES = SheetLayout(
    "Objectives",
    "What to make as high or as low as possible, or as near to a target",
    (
        f"Name one quantity or more, a row each. A target needs its value too. {_STAGELESS}",
        "The weight says how much an objective counts in the balanced point. The resolution is the "
        "least difference that matters to you, in the quantity's unit; it may stay empty.",
    ),
    (TableLayout((STAGE, QUANTITY, *fields.OBJECTIVE)),),
    (28, 28, 20),
)
LIMITS = SheetLayout(
    "Limits",
    "What every operating point must meet",
    (
        f"Give a row to each quantity, and fill in either side or both. {_STAGELESS}",
        "A fibre grade, for example: the last stage's IV at least 0.63 and at most 0.66, and its "
        "COOH at most 32. Equal sides hold a value. A side may go by today's value: 1.1*current, "
        "or current+2.",
    ),
    (TableLayout((STAGE, QUANTITY, *fields.LIMIT)),),
    (28, 28, 22),
)
SEARCH = SheetLayout(
    "Search",
    "How to search",
    ("A probability needs a limit, and a spread for at least one setting.",),
    (_FORM,),
    (20, 16, 80),
)
CASES = SheetLayout(
    "Cases",
    "What-ifs, for petopt study",
    (
        "Each case is a column: type its name at the top, and below it only what differs from the "
        "other sheets. Each row says what is changed.",
        "With no part, a setting is held at the value (180) or gets a new range (270..280). "
        "'At least' and 'at most' set a limit, and the value none lifts one. A throughput of 120 "
        "% is a fifth more. A cell may carry a unit: 300 Pa.",
    ),
    (TableLayout(_ADDRESS, open_ended=True),),
    (24, 26, 13, 21),
)
SWEEP = SheetLayout(
    "Sweep",
    "One value in steps, for petopt study",
    (
        "In the first row, say what is changed, as on the sheet Cases. Then list its values, one "
        "below the other. Each becomes a case.",
    ),
    (TableLayout((*_ADDRESS, VALUE)),),
    (24, 26, 13, 21),
)
PLANT_DATA = SheetLayout(
    "Plant data",
    "How to read your plant's data, for petopt calibrate",
    (
        "Give a row to each column of your export, and say what it holds: a quantity, the time, "
        "or nothing of use (ignore). The last three cells of a row are optional. The lab error is "
        "a standard deviation, in the unit shown with the quantity. A column's own lag replaces "
        "the one for all; for a lab value, it is how long after sampling the value was booked.",
    ),
    (
        _FORM_WITH_UNITS,
        TableLayout(
            (
                Field("column", "Column in the file", is_text=True),
                STAGE,
                replace(QUANTITY, choices=_glossary_cells(0, _QUANTITY_ROWS[1])),
                *fields.TAG,
            )
        ),
    ),
    (28, 24, 26, 19),
)
PARAMETER_SET = (
    Field("name", "Name", "The name of this parameter set in reports.", is_text=True),
    fields.GENERAL[-1],
)
CONSTANTS = SheetLayout(
    "Constants",
    "The model's constants",
    (
        "If you change a value, set its status to user. Without this sheet, the built-in constants "
        "apply. A number with more figures than Excel keeps is stored as text, to stay exact.",
    ),
    (
        _FORM,
        TableLayout(
            (
                Field("name", "Constant", is_text=True),
                VALUE,
                UNIT,
                Field(
                    "status",
                    "Status",
                    choices=("published", "unchecked", "assumed", "fitted", "user"),
                ),
                Field("source", "Source", is_text=True),
            )
        ),
        TableLayout(
            (Field("name", "Meant for", is_text=True), Field("low", "From"), Field("high", "To"))
        ),
        TableLayout((replace(STAGE, key="name"), replace(VALUE, label="Factor on kLa"))),
        TableLayout(
            (replace(STAGE, key="name"), replace(VALUE, label="Factor on odds of glycol return")),
            optional=True,
        ),
    ),
    (32, 34, 14, 12, 84),
)
RECORD = SheetLayout(
    "Calibration record",
    "What the constants remember of their calibration",
    ("Prediction intervals are worked out from these lines. Leave them as they are.",),
    (TableLayout((Field("line", "Record", is_text=True),)),),
    (150,),
)
FURTHER = SheetLayout(
    "Further scenarios",
    "The other scenarios of this study",
    (
        "The sheets before this one hold the first scenario. With the others, stored here, "
        "petopt study repeats the whole study from this file. Leave this sheet as it is.",
    ),
    RECORD.tables,
    RECORD.widths,
)

ALWAYS_WRITTEN = (
    *(GENERAL, STAGES, LINE, FEED, OBJECTIVES, LIMITS, LAB, TARGETS, PRICES),
    *(SEARCH, CASES, SWEEP, PLANT_DATA),
)
SHEETS = (*ALWAYS_WRITTEN, TODAY, QUANTITY_LIST, CONSTANTS, RECORD, FURTHER)
