"""The fields that several replies share, and those that hold a code. Each is described here once."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, TypeAlias

from service.passage.call import Direction
from service.passage.evaluation.limits import LIMITS
from service.passage.under_way.alarms import ALERTS_OF_NOTICES
from service.passage.under_way.states import State
from service.schemas.replies.shapes import Moment, VerdictWord, about
from service.sea.series import COLUMNS
from service.spot.doubts import AT_BEST, CAUSES, Verdict
from service.spot.explanation import BREAKDOWNS, SHORTFALLS
from service.spot.list_parts import PARTS
from service.spot.maxima import DraughtLimit
from service.spot.warning_codes import ALERTS, CLOSURES, HARMLESS


def listed(codes: Iterable[str]) -> str:
    return ", ".join(f"`{code}`" for code in codes)


def _by_verdict(verdicts: Mapping[str, Verdict]) -> str:
    groups = {verdict: [code for code in verdicts if verdicts[code] == verdict] for verdict in Verdict}
    return "".join(f"\n- **{verdict}**: {listed(codes)}" for verdict, codes in groups.items() if codes)


_LIMITS = (*LIMITS, "daylight_only")
_CAUSES = CAUSES | dict.fromkeys([*SHORTFALLS, *BREAKDOWNS, *sorted(CLOSURES), *_LIMITS], Verdict.NO_GO)
PART_NAMES = listed(PARTS)

DoubtCode: TypeAlias = Annotated[
    str,
    about(
        f"The open question's code. These are the codes, by the best verdict that they allow:\n{_by_verdict(AT_BEST)}"
    ),
]
CauseCode: TypeAlias = Annotated[
    str,
    about(
        "The code of what decides most of the period, unless it is `go`. It is the code of an open question (see "
        f"`doubts`), or one of these causes, by the verdict that they give:\n{_by_verdict(_CAUSES)}"
    ),
]
AlertCode: TypeAlias = Annotated[str, about(f"The alert's code: {listed(sorted(ALERTS | ALERTS_OF_NOTICES))}.")]
WarningCode: TypeAlias = Annotated[
    str,
    about(
        "The warning's code. It is the code of an open question (see `doubts`), or one of these, which do not change "
        f"the verdict by themselves: {listed(sorted(HARMLESS))}."
    ),
]
LimitCode: TypeAlias = Annotated[
    str, about(f"The limit's key in the port file, which also gives the unit: {listed(_LIMITS)}.")
]
SeriesKind: TypeAlias = Annotated[str, about(f"The kind of series: {listed(COLUMNS)}.")]

Decision: TypeAlias = Annotated[
    VerdictWord,
    about(
        "The verdict. `go`: every criterion holds in the worst case, and there is no open question. `confirm`: the "
        "criteria hold only on best estimates, or there is an open question. `unknown`: data is missing. `no_go`: a "
        "criterion or a limit fails, or the way is closed."
    ),
]
Reason: TypeAlias = Annotated[
    str, about("What decides the verdict, in words. The wording may change between releases.")
]
ReasonUnlessGo: TypeAlias = Annotated[str, about("Why the verdict is not `go`, in words. It is left out for `go`.")]
Release: TypeAlias = Annotated[str, about("The release of Keelroom that gave this result.")]
ShipState: TypeAlias = Annotated[
    State,
    about(
        "The ship's state, by AIS. `expected` means that it has not yet been seen on its route, and `lost` that its "
        "AIS reports have stopped."
    ),
]

PortId: TypeAlias = Annotated[str, about("The port's id.")]
RouteId: TypeAlias = Annotated[str, about("The route's id.")]
ArrivalId: TypeAlias = Annotated[str, about("The arrival's id.")]
GaugeId: TypeAlias = Annotated[str, about("The tide gauge's id.")]
KeyName: TypeAlias = Annotated[str, about("The name of the access key that was used.")]
Way: TypeAlias = Annotated[
    Direction, about("`in` sails the route from its first waypoint, and `out` sails it backwards.")
]
ReportedShip: TypeAlias = Annotated[
    dict[str, Any], about("The ship as it was reported, with the keys of a request's `ship`.")
]

Latitude: TypeAlias = Annotated[float, about("The latitude, on WGS 84. Unit: degrees north.")]
Longitude: TypeAlias = Annotated[float, about("The longitude, on WGS 84. Unit: degrees east.")]
DistanceSailed: TypeAlias = Annotated[
    float, about("The distance along the straight legs, from where the route begins as the ship sails it.")
]
DistanceOnRoute: TypeAlias = Annotated[
    float, about("The distance from the route's first waypoint, whichever way a ship sails.")
]
RouteLength: TypeAlias = Annotated[float, about("The length of the route.")]
WaypointName: TypeAlias = Annotated[str, about("The waypoint's name.")]

Departure: TypeAlias = Annotated[
    Moment, about("When the ship begins the passage: it enters the channel, or outward bound it leaves the berth.")
]
PeriodStart: TypeAlias = Annotated[Moment, about("The start of this period of departures.")]
PeriodEnd: TypeAlias = Annotated[Moment, about("The end of this period of departures.")]
ServerTime: TypeAlias = Annotated[Moment, about("The server's time when it replied.")]
LastReading: TypeAlias = Annotated[Moment, about("The time of the last reading that corrects the forecast.")]
RowTimes: TypeAlias = Annotated[
    list[Moment], about("The time of each row. The lists beside it have one value for each time.")
]

GROSS_UKC = about("The gross UKC: the charted depth plus the height of tide, less the draught.")
NET_UKC = about("The net UKC on best estimates: the gross UKC less all allowances.")
WORST_NET_UKC = about("The net UKC in the worst case, with each estimate at the worst end of its range.")
LIST_RESERVE = about("The list reserve Δ7 on best estimates: the sum of its five parts.")
WORST_LIST_RESERVE = about("The list reserve Δ7 in the worst case, with each estimate at the worst end of its range.")
GrossUkc: TypeAlias = Annotated[float, GROSS_UKC]
NetUkc: TypeAlias = Annotated[float, NET_UKC]
WorstNetUkc: TypeAlias = Annotated[float, WORST_NET_UKC]
LeastNetUkc: TypeAlias = Annotated[
    float, about("The least net UKC of the passage, on best estimates. It is left out if data is missing.")
]
Margin: TypeAlias = Annotated[
    float, about("The least UKC to spare over the port's criteria, on best estimates. It is negative if one fails.")
]
HeightOfTide: TypeAlias = Annotated[float, about("The height of tide, up from chart datum.")]
Residual: TypeAlias = Annotated[
    float, about("The last reading less the height of tide that was expected for that time.")
]
MaximumDraught: TypeAlias = Annotated[
    float,
    about(
        "The maximum draught: the deepest at which the UKC budget gives `go`, to the centimetre. An open question "
        "does not reduce it. It is left out if no draught gives `go`."
    ),
]
DraughtLimitedBy: TypeAlias = Annotated[
    DraughtLimit,
    about(
        "What limits the maximum draught. `clearance` is the UKC, or any other rule of the port. `load_line` is the "
        "given load line. `hull` is the deepest that such a hull could load."
    ),
]
SafeSpeed: TypeAlias = Annotated[
    float,
    about(
        "The highest speed through the water at which the UKC budget gives `go`, at this place and time. In waves, a "
        "lower speed may still fail. It is left out if no speed gives `go`."
    ),
]
SpeedLimit: TypeAlias = Annotated[float, about("The port's speed limit on the leg. The UKC may allow more, or less.")]
WaterSpeed: TypeAlias = Annotated[float, about("The ship's speed through the water.")]
