from service.passage.under_way.changes import differs_materially, shortfalls
from service.passage.under_way.plan_summary import PlanSummary
from service.spot.doubts import Verdict


def test_a_plan_with_no_ukc_figure_is_no_news_against_itself():
    unknown = PlanSummary(Verdict.UNKNOWN, "No height of tide covers the time", 0.0)
    assert (differs_materially(unknown, unknown), list(shortfalls(unknown, unknown))) == (False, [])
