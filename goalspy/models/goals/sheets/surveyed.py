"""The range of HIV prevalence that surveys of key populations find.

The figures are what countries reported to UNAIDS for 2011-2018, in the copy of AIDSinfo at
github.com/open-numbers/ddf--unaids--aidsinfo.
"""

import re
from bisect import bisect_right

SEX_WORKERS, MSM, INJECTING = "sex workers", "men who have sex with men", "people who inject"
#: A key population is known by its name.
_NAMES = {
    SEX_WORKERS: re.compile(r"^(?!.*(client|partner)).*(sex worker|\bFSW\b)", re.IGNORECASE),
    MSM: re.compile(r"^(?!.*partner).*(sex with men|\bMSM\b)", re.IGNORECASE),
    INJECTING: re.compile(r"^(?!.*partner).*(inject|\bPWID\b)", re.IGNORECASE),
}
#: The middle of the years of the surveys.
SURVEY_YEAR = 2014
SOURCE = "UNAIDS AIDSinfo, 2011-2018"

#: Adult prevalences that part the countries into four bands. Each band has the lowest report from it or a higher band,
#: and the highest from it or a lower one, since some bands have few reports. Uganda's 85% of sex workers in 2018 is
#: left out as a likely error: its other two reports are 35% and 34%.
_BANDS = (0.003, 0.01, 0.05)
_RANGES = {
    SEX_WORKERS: ((0.0, 0.070), (0.0, 0.356), (0.0, 0.508), (0.154, 0.719)),
    MSM: ((0.0, 0.275), (0.008, 0.536), (0.015, 0.566), (0.070, 0.566)),
    INJECTING: ((0.0, 0.540), (0.016, 0.663), (0.022, 0.663), (0.155, 0.663)),
}
#: The lowest and highest prevalence that any country reported. The highest are Lesotho's, Guinea's and Estonia's.
SURVEYED: dict[str, tuple[float, float]] = {group: (bands[0][0], bands[-1][1]) for group, bands in _RANGES.items()}


def surveyed_range(group: str, general: float) -> tuple[float, float]:
    """`SURVEYED`, for countries with a like prevalence at 15-49 in both sexes together."""
    return _RANGES[group][bisect_right(_BANDS, general)]


def kind_of(group: str) -> str | None:
    """Which key population a risk group is, if any."""
    return next((kind for kind, pattern in _NAMES.items() if pattern.search(group)), None)
